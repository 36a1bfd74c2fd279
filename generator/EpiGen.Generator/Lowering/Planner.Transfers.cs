namespace EpiGen.Generator.Lowering;

// Flows, rates, sojourns and pulses, and how shares split them.
internal sealed partial class Planner
{
    void AddFluxes(Member member)
    {
        foreach (Channel channel in member.Channels)
        {
            string ends = (channel.From is { } from ? "From" + from.Compartment.Name : "")
                + (channel.To is { } to ? "To" + to.Compartment.Name : "");
            inputs.Fluxes[channel.Attribute] =
                Slots(member.Name + (member.Channels.Count > 1 ? ends : ""), Table.AxesOf(channel.Indices));
        }
    }

    void AddTransfer(Member member)
    {
        foreach (IGrouping<End?, Channel> split in member.Channels.GroupBy(channel => channel.From))
        {
            if (split.Any(channel => channel.Share is not null))
            {
                AddSplit(member, [.. split]);
                continue;
            }

            foreach (Channel channel in split)
            {
                AddChannel(member, channel, factory.One, Source(member, channel, channel.Indices, channel.Exists));
            }
        }
    }

    // A share of an end that does not exist counts as 0. One over an axis that the source lacks counts once
    // for each element.
    void AddSplit(Member member, Channel[] split)
    {
        Channel? rest = split.FirstOrDefault(channel => channel.Share is null);
        Expr[] indices = member.Indices.Count > 0 ? [.. member.Indices]
            : rest?.Indices ?? factory.IndicesIn(ExprFactory.FreeIn(split[0].From?.Subscripts ?? []));
        Expr exists = split.Select(channel => channel.Indices.Except(indices).Any()
            ? factory.Exists(channel.From)
            : channel.Exists).Aggregate(factory.Or);
        Expr total = split.Where(channel => channel.Share is not null)
            .Select(channel =>
                factory.Sum(channel.Indices.Except(indices),
                    factory.Conditional(channel.Exists, channel.Share!.Value, factory.Zero)))
            .Aggregate(factory.Add);
        Expr? source = Source(member, split[0], indices, exists);
        foreach (Channel channel in split)
        {
            Expr share = channel.Share?.Value ?? factory.Subtract(factory.One, total);
            Watch(member, channel.Indices, share, channel.Exists);
            AddChannel(member, channel, share, source);
        }

        // Whoever ends a sojourn has to go somewhere, also where the end that takes the rest is missing.
        Expr lacksRest = rest is null ? exists
            : member.Kind == MemberKind.Sojourn ? factory.And(exists, factory.Not(rest.Exists))
            : factory.False;
        if (lacksRest.Number != 0 && total.IsConstant)
        {
            plan.Declarations.Add(new("ShareTotal", indices, lacksRest, member, total));
        }
        else if (lacksRest.Number != 0)
        {
            Watch(member, indices, factory.Subtract(factory.One, total), lacksRest);
            Watch(member, indices, factory.Subtract(total, factory.One), lacksRest);
        }
    }

    void Watch(Member member, Expr[] indices, Expr share, Expr exists)
    {
        if (share.IsConstant)
        {
            plan.Declarations.Add(new("ConstantShare", indices, exists, member, share));
            return;
        }

        Table slots = Slots("ShareOf" + member.Name, Table.AxesOf(indices));
        Evaluate(slots, indices, share, exists);
        plan.Declarations.Add(new("Share", indices, exists, member, factory.Slot(slots, indices)));
    }

    /// <summary>The input through which the runtime says how many a sojourn or a pulse moves.</summary>
    Expr? Source(Member member, Channel channel, Expr[] indices, Expr exists)
    {
        if (member.Kind is not (MemberKind.Sojourn or MemberKind.Pulse))
        {
            return null;
        }

        Table input =
            Slots((member.Kind == MemberKind.Pulse ? "ImpulseOf" : "ExitBy") + member.Name, Table.AxesOf(indices));
        if (member.Kind == MemberKind.Sojourn)
        {
            plan.Declarations.Add(new("Exit", indices, exists, member, SlotOf(channel.From), member.Body!.Value,
                factory.Slot(input, indices)));
            plan.Exits.Add((input, inputs.Sizes[channel.From!.Compartment]));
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
        Table amounts = Observed("AmountOf" + member.Name, indices, member.Body!.Value, exists);
        if (times.Free == 0)
        {
            Declare("Pulse", member, times, amounts, input, factory.Size(input.Axes));
        }
        else
        {
            plan.Declarations.Add(new(
                "Pulse", indices, exists, member, times, factory.Slot(amounts, indices), factory.Slot(input, indices)));
        }
    }

    void AddChannel(Member member, Channel channel, Expr share, Expr? source)
    {
        Table fluxes = inputs.Fluxes[channel.Attribute];
        Expr? size = channel.From is { } from ? factory.Compartment(from.Compartment, from.Subscripts) : null;
        Expr value = factory.Multiply(source ?? member.Body!.Value, share);
        Evaluate(fluxes, channel.Indices, member.Kind == MemberKind.Rate
            ? factory.Multiply(size!, value)
            : value, channel.Exists);
        object[] arguments =
        [
            member,
            factory.Offset(member.Axes, member.Axes.Count > 0 ? channel.Indices : []),
            SlotOf(channel.From),
            SlotOf(channel.To),
            factory.Slot(fluxes, channel.Indices),
        ];
        plan.Declarations.Add(new("Channel", channel.Indices, channel.Exists,
            source is null ? arguments : [.. arguments, factory.Slot(source.Table, source.Args)]));

        if (source is null && size is not null && timed.Contains(size.Member))
        {
            Expr perHead = member.Kind == MemberKind.Rate
                ? value
                : products.Cancel(value, size) ?? factory.Divide(Flux(channel), size);
            losses.Add((channel, perHead.IsSingular && perHead.ReadsState
                ? factory.Call(Functions.PerHead, size, perHead)
                : perHead));
        }
    }
}
