namespace EpiGen.Generator.Lowering;

/// <summary>
/// Lays a model out in slots: each compartment's balance, and the outputs. Transfers are in the other part.
/// </summary>
internal sealed partial class Planner
{
    readonly ModelGraph model;
    readonly ExprFactory factory;
    readonly Plan plan = new();
    readonly Inputs inputs;
    readonly Products products;
    readonly HashSet<Member> timed;
    readonly Channel[] channels;

    // For each channel out of a timed compartment that takes from all ages evenly: its loss per head.
    readonly List<(Channel Channel, Expr PerHead)> losses = [];

    Planner(ModelGraph model)
    {
        (this.model, factory) = (model, model.Factory);
        inputs = new Inputs(factory, plan);
        channels = [.. model.Members.SelectMany(member => member.Channels)];
        Expr[] roots =
        [
            .. model.Members.Where(member => !member.IsInput)
                .SelectMany(member => member.Attributes.Select(_ => member.Body!.Value)),
            .. channels.Select(channel => channel.Share?.Value).OfType<Expr>(),
        ];
        timed =
        [
            .. model.OfKind(MemberKind.Sojourn).SelectMany(member => member.Channels)
                .Select(channel => channel.From!.Compartment),
            .. Expr.Reachable(roots).Where(node => node.Op == Op.Weighted).Select(node => node[0].Member),
        ];
        IEnumerable<Expr> discounts = model.OfKind(MemberKind.Rate)
            .Where(rate => rate.Channels.Any(channel => timed.Contains(channel.From!.Compartment)))
            .Select(rate => rate.Body!.Value);
        products = new Products(factory, Expr.Shared([.. roots, .. discounts]));
    }

    public static Plan Lay(ModelGraph model) => new Planner(model).Lay();

    Plan Lay()
    {
        Member[] compartments = [.. model.OfKind(MemberKind.Compartment)];
        plan.Sizes.AddRange(compartments.Select(compartment =>
            inputs.Sizes[compartment] = Slots(compartment.Name, compartment.Axes)));
        plan.Changes.AddRange(compartments.Select(compartment => Slots("ChangeOf" + compartment.Name, compartment.Axes)));
        Member[] transfers = [.. model.Transfers];
        Array.ForEach(transfers, AddFluxes);
        Array.ForEach(transfers, AddTransfer);
        foreach ((Member compartment, Table change) in compartments
            .Zip(plan.Changes, (compartment, change) => (compartment, change)))
        {
            AddTotal(change,
                [.. Arrivals(compartment), .. channels.Where(channel => channel.From?.Compartment == compartment)
                .Select(channel => (channel, channel.From!, factory.Negate(Flux(channel))))]);
        }

        foreach (Member output in model.OfKind(MemberKind.Output))
        {
            plan.Owner = output.Name;
            Table slots =
                Observed(plan.Observation, output.Name, [.. output.Indices], output.Body!.Value, factory.True);
            Declare("Output", output, slots);
        }

        plan.Owner = null;
        Declaration[] timings = [.. compartments.Where(timed.Contains).Select(Time)];
        inputs.DeclareHistories();
        AddInitialAges();
        plan.Declarations.AddRange(timings);
        foreach (Statement forcing in plan.Forcing)
        {
            plan.Declarations.Add(
                new("Forcing", forcing.Loops, factory.True, factory.Slot(forcing.Target, forcing.Loops)));
        }

        plan.Evaluation = new Scheduler(factory, plan).Arrange(plan.Evaluation);
        plan.Observation = new Scheduler(factory, plan).Arrange(plan.Observation);
        plan.Totals = new FluxInlining(factory, inputs.Hoisting).Without(
            [.. channels.Where(OutnumbersEnds).Select(channel => inputs.Fluxes[channel.Attribute])], plan.Evaluation);
        return plan;
    }

    static bool OutnumbersEnds(Channel channel) =>
        channel.Indices.Length > Math.Max(channel.From?.Subscripts.Length ?? 0, channel.To?.Subscripts.Length ?? 0);

    Table Slots(string name, IReadOnlyList<Member> axes) => plan.Add(new Table(name, axes, Depends.State));

    void Declare(string method, params object[] arguments) =>
        plan.Declarations.Add(new(method, [], factory.True, arguments));

    Expr Flux(Channel channel) => factory.Load(inputs.Fluxes[channel.Attribute], channel.Indices);

    Expr Lower(Expr value, Expr guard) => inputs.Evaluating.Lower(products.Regroup(value), guard);

    static Expr? Restriction(Expr exists) => exists.Number == 1 ? null : exists;

    void Evaluate(Table target, Expr[] indices, Expr value, Expr exists) =>
        plan.Evaluation.Add(new(target, indices, Lower(value, exists)) { Guard = Restriction(exists) });

    Table Observed(List<Statement> statements, string name, Expr[] indices, Expr value, Expr exists)
    {
        Table slots = Slots(name, Table.AxesOf(indices));
        Expr lowered = new Algebra(inputs, statements).Lower(products.Regroup(value), exists);
        statements.Add(new(slots, indices, lowered) { Guard = Restriction(exists) });
        return slots;
    }

    IEnumerable<(Channel, End, Expr)> Arrivals(Member compartment) =>
        channels.Where(channel => channel.To?.Compartment == compartment)
            .Select(channel => (channel, channel.To!, Flux(channel)));

    // Each element of the total collects the terms whose end it is. Where an end is spelt out, the terms
    // go to it instead.
    void AddTotal(Table total, (Channel Channel, End End, Expr Term)[] terms)
    {
        Expr[] indices = factory.FreshIndices(total.Axes);
        Expr sum = factory.Zero;
        List<Statement> scattered = [];
        foreach ((Channel channel, End end, Expr term) in terms)
        {
            bool isFlux = (term.Op == Op.Negate ? term[0] : term).Op == Op.Load;
            if ((isFlux || channel.Exists.Number == 1) && end.Subscripts.Distinct().Count() == indices.Length
                && end.Subscripts.Select((subscript, dimension) =>
                    subscript.Op == Op.Index && subscript.Index.Axis == total.Axes[dimension]).All(fits => fits))
            {
                Expr collected =
                    factory.Sum(channel.Indices.Except(end.Subscripts), term.Op == Op.Negate ? term[0] : term);
                collected = Lower(factory.Rename(collected, end.Subscripts, indices), factory.True);
                sum = term.Op == Op.Negate ? factory.Subtract(sum, collected) : factory.Add(sum, collected);
            }
            else
            {
                scattered.Add(new(total, channel.Indices, Lower(term, channel.Exists))
                {
                    Subscripts = end.Subscripts,
                    Guard = Restriction(channel.Exists),
                    Adds = true,
                });
            }
        }

        plan.Evaluation.AddRange([new(total, indices, sum), .. scattered]);
    }

    Declaration Time(Member compartment)
    {
        Table inflow = Slots("InflowOf" + compartment.Name, compartment.Axes);
        AddTotal(inflow, [.. Arrivals(compartment)]);
        (Channel, End, Expr)[] terms =
        [
            .. losses.Where(loss => loss.Channel.From!.Compartment == compartment)
                .Select(loss => (loss.Channel, loss.Channel.From!, loss.PerHead)),
        ];
        Table? discount = terms.Length == 0 ? null : Slots("DiscountOf" + compartment.Name, compartment.Axes);
        if (discount is not null)
        {
            AddTotal(discount, terms);
        }

        return new("TimedElements", [], factory.True, compartment, inflow, discount ?? (object)factory.Integer(-1));
    }

    void AddInitialAges()
    {
        foreach ((Member shape, End end) in model.InitialAges.Where(ages => timed.Contains(ages.Of.Compartment)))
        {
            plan.Owner = shape.Name;
            Expr exists = factory.Exists(end);
            plan.Declarations.Add(new("InitialAges", factory.IndicesIn(ExprFactory.FreeIn(end.Subscripts)), exists,
                shape, SlotOf(end), inputs.AgeFunction(shape.Body!.Value, exists)));
        }
    }

    Expr SlotOf(End? end) =>
        end is null ? factory.Integer(-1) : factory.Slot(inputs.Sizes[end.Compartment], end.Subscripts);
}
