namespace EpiGen.Generator.Lowering;

/// <summary>The slots that terms read: sizes, fluxes, histories and switches. Equal uses share one.</summary>
internal sealed class InputSlots(ExprFactory factory, Plan plan)
{
    readonly Dictionary<(Expr, Expr), (DetachedTerm Term, Table Slot, Table? Signal)> histories = [];
    readonly HashSet<Table> evaluated = [];
    readonly Dictionary<(Expr, Expr), Table> switches = [];

    public ExprFactory Factory => factory;

    public Plan Plan => plan;

    public Hoisting Hoisting { get; } = new(factory, plan);

    public TermLowering Evaluating => field ??= new(this, observation: null);

    public Dictionary<Member, Table> Sizes { get; } = [];

    public Dictionary<AttributeData, Table> Fluxes { get; } = [];

    /// <summary>The positions of the switches.</summary>
    public IReadOnlyCollection<Table> Switches => switches.Values;

    public void AddFlux(Channel channel)
    {
        string ends = (channel.From is { } from ? "From" + from.Compartment.Name : "")
            + (channel.To is { } to ? "To" + to.Compartment.Name : "");
        string name = channel.Member.Name + (channel.Member.Channels.Count > 1 ? ends : "");
        Fluxes[channel.Attribute] = Plan.Add(name, Table.AxesOf(channel.Indices));
    }

    public Expr Flux(Channel channel) => Factory.Load(Fluxes[channel.Attribute], channel.Indices);

    /// <summary>The slot of an element. The runtime takes -1 for the outside of the model.</summary>
    public Expr SlotOf(End? end) =>
        end is null ? Factory.Integer(-1) : Factory.Slot(Sizes[end.Compartment], end.Subscripts);

    /// <summary>A <c>Flow.Of</c> as a sum of fluxes.</summary>
    public Expr Moved(Expr use) => use.Member.Channels
        .Select(channel => use.Args.Length > 0
            ? Factory.Load(Fluxes[channel.Attribute], use.Args)
            : Factory.Sum(channel.Indices, Flux(channel)))
        .Aggregate(Factory.Add);

    public Expr History(Expr call, Expr guard, bool isObserving)
    {
        DetachedTerm term = Hoisting.Detach(call, guard, Depends.Parameters);
        if (!histories.TryGetValue(term.Key, out (DetachedTerm Term, Table Slot, Table? Signal) history))
        {
            bool isDelay = call.Op == Op.Delayed;
            Table slot = Plan.Add(call.Name ?? call.Label + call.Op, term.Axes);
            histories[term.Key] = history =
                (term, slot, isDelay ? Plan.Add(call.Label + "Signal", term.Axes) : null);
            if (history.Signal is { } signal)
            {
                Plan.Evaluation.Add(new(signal, term.Indices, Evaluating.Lower(term.Value[0], term.When)));
            }
        }

        if (!isObserving)
        {
            evaluated.Add(history.Slot);
        }

        return Factory.Load(history.Slot, term.Subscripts);
    }

    /// <summary>Declares the histories, once it is known which of them only outputs read.</summary>
    public void DeclareHistories()
    {
        Plan.HasMemory = evaluated.Count > 0;
        foreach (((Expr call, Expr when, Expr[] indices, _), Table slot, Table? signal) in histories.Values)
        {
            Plan.Owner = call.Label;
            object[] source = signal is null
                ? [Factory.Slot(Sizes[call[0].Member], call[0].Args), AgeFunction(call[1], when)]
                : [call[1], call[2], Factory.Slot(signal, indices)];
            Plan.Declare(call.Op.ToString(), indices, when,
                [call.Label!, .. source, Factory.Slot(slot, indices), !evaluated.Contains(slot)]);
        }
    }

    public AgeFunction AgeFunction(Expr shape, Expr guard)
    {
        DetachedTerm term = Hoisting.Detach(shape, guard, Depends.Parameters);
        Expr value = Hoisting.Late(term.Value, term.When);
        AgeShape known = Plan.AgeFunctions.GetOrAdd(value, () => new(Plan.AgeFunctions.Count, term.Indices, value));
        return new(known.Id, Factory.Offset(term.Axes, term.Subscripts));
    }

    public Expr Switch(Expr comparison, Expr guard)
    {
        DetachedTerm term = Hoisting.Detach(comparison, guard, Depends.Parameters | Depends.Clock);
        (Expr left, Expr right, bool isStrict) = (term.Value[0], term.Value[1], comparison.Op == Op.Greater);
        Expr difference = Factory.Subtract(left, right);

        // A comparison and its opposite flip together, so they are one switch; but both are false for NaN.
        Expr opposite = Factory.Compare(isStrict ? Op.AtLeast : Op.Greater, right, left);
        if (!difference.IsSingular && switches.TryGetValue((opposite, term.When), out Table? other))
        {
            return Factory.Subtract(Factory.One, Factory.Load(other, term.Subscripts));
        }

        if (!switches.TryGetValue(term.Key, out Table? position))
        {
            switches[term.Key] = position = Plan.Add(comparison.Name ?? "isOn", term.Axes, Depends.Clock);
            Table gap = Plan.Add("gap", term.Axes);
            Expr value = Evaluating.Lower(difference, term.When);
            Plan.Evaluation.Add(
                new(gap, term.Indices, difference.IsSingular ? Factory.Call(Functions.Gap, value) : value));
            Plan.Declare("Switch", term.Indices, Factory.True, comparison.Label ?? "a comparison", isStrict,
                Factory.Slot(gap, term.Indices), Factory.Slot(position, term.Indices));
        }

        return Factory.Load(position, term.Subscripts);
    }
}
