namespace EpiGen.Generator.Lowering;

/// <summary>Lays a model out in slots: its transfers, each compartment's balance, and the outputs.</summary>
internal sealed class Planner
{
    readonly ModelGraph model;
    readonly ExprFactory factory;
    readonly Plan plan = new();
    readonly InputSlots inputs;
    readonly StatementMaker statements;
    readonly TransferPlanner transfers;
    readonly HashSet<Member> timed;

    Planner(ModelGraph model)
    {
        (this.model, factory) = (model, model.Factory);
        inputs = new InputSlots(factory, plan);
        Expr[] roots =
        [
            .. model.Members.Where(member => !member.IsInput)
                .SelectMany(member => member.Attributes.Select(_ => member.Body!.Value)),
            .. model.Channels.Select(channel => channel.Share?.Value).OfType<Expr>(),
        ];
        timed = model.TimedCompartments();
        IEnumerable<Expr> discounts = model.OfKind(MemberKind.Rate)
            .Where(rate => rate.Channels.Any(channel => timed.Contains(channel.From!.Compartment)))
            .Select(rate => rate.Body!.Value);
        ProductGrouping products = new(factory, Walks.Shared([.. roots, .. discounts]));
        statements = new(inputs, products);
        transfers = new(inputs, statements, products, timed);
    }

    public static Plan Build(ModelGraph model) => new Planner(model).Build();

    Plan Build()
    {
        Member[] compartments = [.. model.OfKind(MemberKind.Compartment)];
        plan.Sizes.AddRange(compartments.Select(member => inputs.Sizes[member] = plan.Add(member.Name, member.Axes)));
        plan.Changes.AddRange(compartments.Select(member => plan.Add("ChangeOf" + member.Name, member.Axes)));

        // Every flux has its slots first, since Flow.Of may name a later member.
        model.Channels.ToList().ForEach(inputs.AddFlux);
        model.Transfers.ToList().ForEach(transfers.Add);
        foreach ((Member compartment, Table change) in compartments.Zip(plan.Changes))
        {
            AddTotal(change, [.. Arrivals(compartment), .. Departures(compartment)]);
        }

        foreach (Member output in model.OfKind(MemberKind.Output))
        {
            plan.Owner = output.Name;
            plan.Declare("Output", [], factory.True, output, statements.Observe(
                plan.Observation, output.Name, [.. output.Indices], output.Body!.Value, factory.True));
        }

        plan.Owner = null;
        Declaration[] timings = [.. compartments.Where(timed.Contains).Select(AddTimed)];
        inputs.DeclareHistories();
        AddInitialAges();
        plan.Declarations.AddRange(timings);
        foreach (Statement forcing in plan.Forcing)
        {
            plan.Declare("Forcing", forcing.Loops, factory.True, factory.Slot(forcing.Target, forcing.Loops));
        }

        plan.Evaluation = new Scheduler(factory, plan).Arrange(plan.Evaluation);
        plan.Observation = new Scheduler(factory, plan).Arrange(plan.Observation);
        HashSet<Table> many = [.. model.Channels.Where(OutnumbersEnds).Select(each => inputs.Fluxes[each.Attribute])];
        plan.Series = new SeriesPlanner(inputs).Build();
        if (inputs.Switches.Count > 0 && SwitchBlending.Apply(factory, plan.Evaluation, inputs.Switches) is { } blended)
        {
            plan.Evaluation = blended;
            plan.Declare("BlendSwitches", [], factory.True);
        }

        // These repeat the evaluation, so they come after all that changes it.
        plan.Totals = new FluxInlining(factory, inputs.Hoisting).Without(many, plan.Evaluation);
        return plan;
    }

    static bool OutnumbersEnds(Channel channel) =>
        channel.Indices.Length > Math.Max(channel.From?.Subscripts.Length ?? 0, channel.To?.Subscripts.Length ?? 0);

    IEnumerable<(Channel, End, Expr)> Arrivals(Member compartment) =>
        model.Channels.Where(channel => channel.To?.Compartment == compartment)
            .Select(channel => (channel, channel.To!, inputs.Flux(channel)));

    IEnumerable<(Channel, End, Expr)> Departures(Member compartment) =>
        model.Channels.Where(channel => channel.From?.Compartment == compartment)
            .Select(channel => (channel, channel.From!, factory.Negate(inputs.Flux(channel))));

    // Each element of the total collects the terms whose end it is. Where an end is spelt out, the terms
    // go to it instead.
    Table AddTotal(Table total, (Channel Channel, End End, Expr Term)[] terms)
    {
        Expr[] indices = factory.FreshIndices(total.Axes);
        Expr sum = factory.Zero;
        List<Statement> scattered = [];
        foreach ((Channel channel, End end, Expr term) in terms)
        {
            Expr magnitude = term.Op == Op.Negate ? term[0] : term;
            bool isFlux = magnitude.Op == Op.Load;
            if ((isFlux || channel.Exists.Number == 1) && end.Subscripts.Distinct().Count() == indices.Length
                && end.IsGeneral && Table.AxesOf(end.Subscripts).SequenceEqual(total.Axes))
            {
                Expr collected = factory.Sum(channel.Indices.Except(end.Subscripts), magnitude);
                collected = statements.Lower(factory.Rename(collected, end.Subscripts, indices), factory.True);
                sum = term.Op == Op.Negate ? factory.Subtract(sum, collected) : factory.Add(sum, collected);
            }
            else
            {
                scattered.Add(new(total, channel.Indices, statements.Lower(term, channel.Exists))
                {
                    Subscripts = end.Subscripts,
                    Guard = channel.Exists,
                    Adds = true,
                });
            }
        }

        plan.Evaluation.AddRange([new(total, indices, sum), .. scattered]);
        return total;
    }

    Declaration AddTimed(Member compartment)
    {
        Table inflow = AddTotal(plan.Add("InflowOf" + compartment.Name, compartment.Axes), [.. Arrivals(compartment)]);
        (Channel, End, Expr)[] losses = [.. transfers.Losses.Where(loss => loss.From.Compartment == compartment)];
        return new("TimedElements", [], factory.True, compartment, inflow, losses.Length == 0
            ? factory.Integer(-1)
            : AddTotal(plan.Add("DiscountOf" + compartment.Name, compartment.Axes), losses));
    }

    void AddInitialAges()
    {
        foreach ((Member shape, End end) in model.InitialAges.Where(ages => timed.Contains(ages.Of.Compartment)))
        {
            plan.Owner = shape.Name;
            Expr exists = factory.Exists(end);
            plan.Declare("InitialAges", factory.IndicesOf(end), exists,
                shape, inputs.SlotOf(end), inputs.AgeFunction(shape.Body!.Value, exists));
        }
    }
}
