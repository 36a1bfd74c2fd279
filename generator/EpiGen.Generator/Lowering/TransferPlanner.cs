namespace EpiGen.Generator.Lowering;

/// <summary>Lays out flows, rates, sojourns and pulses, and how shares split them.</summary>
internal sealed class TransferPlanner(
    InputSlots inputs, StatementMaker statements, ProductGrouping products, HashSet<Member> timed)
{
    readonly ExprFactory factory = inputs.Factory;
    readonly Plan plan = inputs.Plan;

    /// <summary>The loss per head of each channel that takes from all ages of a timed compartment evenly.</summary>
    public List<(Channel Channel, End From, Expr PerHead)> Losses { get; } = [];

    public void Add(Member member)
    {
        plan.Owner = member.Name;
        foreach (Channel[] split in member.Splits)
        {
            if (split.Any(channel => channel.Share is not null))
            {
                AddSplit(member, split);
                continue;
            }

            foreach (Channel channel in split)
            {
                AddChannel(channel, factory.One, MovedBy(channel, channel.Indices, channel.Exists));
            }
        }
    }

    // A share of an end that does not exist counts as 0. One over an axis that the source lacks counts once
    // for each element.
    void AddSplit(Member member, Channel[] split)
    {
        Channel? rest = split.FirstOrDefault(channel => channel.Share is null);
        Expr[] indices = member.Indices.Count > 0 ? [.. member.Indices]
            : rest?.Indices ?? factory.IndicesOf(split[0].From);
        Expr exists = split.Select(channel => channel.Indices.Except(indices).Any()
            ? factory.Exists(channel.From)
            : channel.Exists).Aggregate(factory.Or);
        Expr total = split.Where(channel => channel.Share is not null)
            .Select(channel => factory.Sum(channel.Indices.Except(indices),
                factory.Conditional(channel.Exists, channel.Share!.Value, factory.Zero)))
            .Aggregate(factory.Add);
        Expr? source = MovedBy(split[0], indices, exists);
        foreach (Channel channel in split)
        {
            Expr share = channel.Share?.Value ?? factory.Subtract(factory.One, total);
            AddShareCheck(member, channel.Indices, share, channel.Exists);
            AddChannel(channel, share, source);
        }

        // Whoever ends a sojourn has to go somewhere, also where the end that takes the rest is missing.
        Expr lacksRest = rest is null ? exists
            : member.Kind == MemberKind.Sojourn ? factory.And(exists, factory.Not(rest.Exists))
            : factory.False;
        if (lacksRest.Number != 0 && total.IsConstant)
        {
            plan.Declare("ShareTotal", indices, lacksRest, member, total);
        }
        else if (lacksRest.Number != 0)
        {
            AddShareCheck(member, indices, factory.Subtract(factory.One, total), lacksRest);
            AddShareCheck(member, indices, factory.Subtract(total, factory.One), lacksRest);
        }
    }

    void AddShareCheck(Member member, Expr[] indices, Expr share, Expr exists)
    {
        if (share.IsConstant)
        {
            plan.Declare("ConstantShare", indices, exists, member, share);
            return;
        }

        Table slots = plan.Add("ShareOf" + member.Name, Table.AxesOf(indices));
        statements.Evaluate(slots, indices, share, exists);
        plan.Declare("Share", indices, exists, member, factory.Slot(slots, indices));
    }

    /// <summary>The input through which the runtime says how many a sojourn or a pulse moves.</summary>
    Expr? MovedBy(Channel channel, Expr[] indices, Expr exists)
    {
        Member member = channel.Member;
        if (member.Kind is not (MemberKind.Sojourn or MemberKind.Pulse))
        {
            return null;
        }

        Table input =
            plan.Add((member.Kind == MemberKind.Pulse ? "ImpulseOf" : "ExitBy") + member.Name, Table.AxesOf(indices));
        if (member.Kind == MemberKind.Sojourn)
        {
            plan.Declare("Exit", indices, exists, member, inputs.SlotOf(channel.From), member.Body!.Value,
                factory.Slot(input, indices));
            plan.Exits.Add((input, indices, exists, channel.From!));
        }
        else
        {
            AddPulse(member, channel.Times!.Value, indices, exists, input);
        }

        // An input that does not exist is never read, since neither do its channels.
        return factory.Load(input, indices);
    }

    void AddPulse(Member member, Expr times, Expr[] indices, Expr exists, Table input)
    {
        List<Statement> own = [];
        Table amounts = statements.Observe(own, "AmountOf" + member.Name, indices, member.Body!.Value, exists);
        plan.Amounts.Add((member, new Scheduler(factory, plan).Arrange(own)));
        Expr moves = factory.And(exists, factory.Not(IsOff(member.Body.Value)));
        plan.Declarations.Add(times.Free == 0
            ? new("Pulse", [], ForAny(indices, moves), member, times, amounts, input, factory.Size(input.Axes))
            : new("Pulse", indices, moves, member, times, factory.Slot(amounts, indices),
                factory.Slot(input, indices)));
    }

    Expr ForAny(Expr[] indices, Expr condition) => indices.Length == 0 || condition.Number is not null
        ? condition
        : factory.Compare(Op.Greater, factory.Sum(indices, factory.ToReal(condition)), factory.Zero);

    /// <summary>A condition on the parameters under which an amount is 0, whatever the state and the time.</summary>
    Expr IsOff(Expr amount) => Walks.Reachable([amount], at => !at.IsConstant).Fold<Expr>((node, x) => node.Op switch
    {
        _ when node.Sort != Sort.Real => factory.False,
        Op.Number => factory.Boolean(node.Number == 0),

        // What may throw is left to the run, behind its guards.
        _ when node.IsConstant => node.CanFail ? factory.False : factory.Compare(Op.Equal, node, factory.Zero),
        Op.Multiply => factory.Or(x[0], x[1]),
        Op.Call when node.Calls(Functions.Min) => factory.Or(x[0], x[1]),
        Op.Divide => x[0],
        Op.Add or Op.Subtract => factory.And(x[0], x[1]),
        Op.Conditional when node[0] is { IsConstant: true, CanFail: false } => factory.Conditional(node[0], x[1], x[2]),
        Op.Conditional => factory.And(x[1], x[2]),
        _ => factory.False,
    })[amount];

    void AddChannel(Channel channel, Expr share, Expr? source)
    {
        (Member member, Table fluxes) = (channel.Member, inputs.Fluxes[channel.Attribute]);
        Expr? size = channel.From is { } from ? factory.Compartment(from.Compartment, from.Subscripts) : null;
        Expr value = factory.Multiply(source ?? member.Body!.Value, share);
        Expr flux = member.Kind == MemberKind.Rate ? factory.Multiply(size!, value) : value;
        statements.Evaluate(fluxes, channel.Indices, flux, channel.Exists);
        object[] arguments =
        [
            member,
            factory.Offset(member.Axes, member.Axes.Count > 0 ? channel.Indices : []),
            inputs.SlotOf(channel.From),
            inputs.SlotOf(channel.To),
            factory.Slot(fluxes, channel.Indices),
        ];
        plan.Declare("Channel", channel.Indices, channel.Exists,
            source is null ? arguments : [.. arguments, factory.Slot(source.Table, source.Args)]);

        if (source is null && size is not null && timed.Contains(size.Member))
        {
            Expr perHead = member.Kind == MemberKind.Rate
                ? value
                : products.Cancel(value, size) ?? factory.Divide(inputs.Flux(channel), size);
            Losses.Add((channel, channel.From!, perHead.IsSingular && perHead.ReadsState
                ? factory.Call(Functions.PerHead, size, perHead)
                : perHead));
        }
    }
}
