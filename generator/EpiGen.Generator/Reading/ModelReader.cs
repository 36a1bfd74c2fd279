namespace EpiGen.Generator.Reading;

/// <summary>Reads the members that have bodies: their indices, their ends and their expressions.</summary>
internal sealed class ModelReader(ModelGraph model, Bodies bodies, Findings findings)
{
    readonly RootReader roots = new(model, bodies);
    readonly ExprFactory factory = model.Factory;

    public void Read()
    {
        // Every shape comes first, since Flow.Of may name a later member.
        Member[] members = [.. model.Members.Where(member => !member.IsInput && !member.IsBroken)];
        foreach (Member member in members.OrderBy(member => member.Kind == MemberKind.Output))
        {
            member.IsBroken = !findings.Try(() => ReadShape(member));
        }

        foreach (Member member in members.Where(member => !member.IsBroken))
        {
            findings.Try(() => member.Body = roots.ReadBody(member));
            member.Channels.ForEach(channel => findings.Try(() => ReadNamedValues(channel)));
        }

        DefinitionCycles cycles = new(bodies);
        foreach (Member member in model.Members.Where(member => member.IsInput || member.Body is not null))
        {
            findings.Try(() => cycles.Check(member));
        }
    }

    void ReadShape(Member member)
    {
        (AttributeData Attribute, EndReader? From, EndReader? To)[] ends =
        [
            .. member.Attributes
                .Select(attribute => (attribute, EndOf(member, attribute, "From"), EndOf(member, attribute, "To"))),
        ];
        Member?[] axes = new Member?[member.IndexParameters.Count];
        if (axes.Length > 0)
        {
            ends.SelectMany(pair => new[] { pair.From, pair.To }).ToList().ForEach(end => end?.Assign(axes));
        }

        member.Axes = roots.InferAxes(member, axes);
        member.Indices = factory.FreshIndices(member.Axes);
        foreach ((AttributeData attribute, EndReader? from, EndReader? to) in ends)
        {
            if (member.IsTransfer)
            {
                member.Channels.Add(Connect(member, attribute, from?.Read(), to?.Read()));
            }
            else if (from is not null)
            {
                AddInitialAges(member, from.Read(), from.Location);
            }
        }

        if (member.IsTransfer)
        {
            CheckShares(member);
            Member[] first = Table.AxesOf(member.Channels[0].Indices);
            member.Axes = member.Channels.All(channel => Table.AxesOf(channel.Indices).SequenceEqual(first))
                ? first
                : [];
        }
    }

    EndReader? EndOf(Member member, AttributeData attribute, string side) => member.Kind == MemberKind.InitialAges
        ? side == "From"
            ? new(model, member, attribute.ConstructorArguments[0].Value as string ?? "", attribute.Location(0))
            : null
        : attribute.Named(side) is string text ? new(model, member, text, attribute.Location(side)) : null;

    void AddInitialAges(Member member, End end, Location location)
    {
        if (member.Indices.Any(index => (index.Free & end.Free) == 0))
        {
            throw Refusal.WrongRank(location, end.Compartment.Name, end.Subscripts.Length, member.Indices.Count);
        }

        if (model.InitialAges.Any(known => known.Of.Equals(end)))
        {
            throw new Refusal(
                Rules.Conflict, location, end.Compartment.Name, "has two shapes of initial ages. Keep one.");
        }

        model.InitialAges.Add((member, end));
    }

    Channel Connect(Member member, AttributeData attribute, End? from, End? to)
    {
        if (from is null && (to is null || member.Kind is MemberKind.Rate or MemberKind.Sojourn))
        {
            throw new Refusal(Rules.MissingEnd, attribute.Location(), member.Name, member.Kind switch
            {
                MemberKind.Rate => "a From, since a rate is per head of it. Births are a [Flow].",
                MemberKind.Sojourn => "a From: the compartment in which the time is spent",
                _ => "a From, a To or both",
            });
        }

        if (from is not null && from.Equals(to))
        {
            throw new Refusal(Rules.FlowToItself, attribute.Location(), member.Name, from.Compartment.Name);
        }

        Expr exists = factory.And(factory.Exists(from), factory.Exists(to));
        if (from is not null && from.Compartment == to?.Compartment)
        {
            IEnumerable<Expr> same = from.Subscripts.Zip(to.Subscripts, (left, right) =>
                left == right ? factory.True : factory.Compare(Op.Equal, left, right));
            exists = factory.And(exists, factory.Not(same.Aggregate(factory.And)));
        }

        Expr[] indices = member.Indices.Count > 0 ? [.. member.Indices] : Spread(attribute, from, to);
        return new(member, attribute, from, to, indices, exists);
    }

    // A member without indices applies to each element of its wider end.
    static Expr[] Spread(AttributeData attribute, End? from, End? to)
    {
        Expr[] left = [.. from?.Subscripts.Where(subscript => subscript.Op == Op.Index) ?? []];
        Expr[] entered = [.. to?.Subscripts.Where(subscript => subscript.Op == Op.Index) ?? []];
        return entered.All(left.Contains) ? left
            : left.All(entered.Contains) ? entered
            : throw new Refusal(Rules.WrongAxis, attribute.Location("To"), from!.Compartment.Name,
                left.Except(entered).First().Index.Axis!.Name, to!.Compartment.Name,
                    entered.Except(left).First().Index.Axis!.Name);
    }

    static void CheckShares(Member member)
    {
        foreach (Channel[] split in member.Splits)
        {
            Channel[] rests = [.. split.Where(channel => channel.ShareName is null)];
            bool hasShares = rests.Length < split.Length;
            bool FansOut(Channel channel) => member.Indices.Count == 0 && channel.FansOut;

            (Channel At, string Why)? fault = (rests, split) switch
            {
                ([_, var second, ..], _) when hasShares || split[0].From is not null =>
                    (second, "two ends would both take the rest. Give all but one a Share."),
                ([], [var only]) when !FansOut(only) => (only, "no end takes the rest. Add one without a Share."),
                ([var rest], _) when hasShares && split[0].From is not null && FansOut(rest) =>
                    (rest, "the rest would go to each element of an axis. Give that end a Share over the axis."),
                _ => null,
            };
            if (fault is var (channel, why))
            {
                throw new Refusal(Rules.SharesCannotSum, channel.Attribute.Location(), member.Name, why);
            }
        }
    }

    void ReadNamedValues(Channel channel)
    {
        (Member member, AttributeData attribute) = (channel.Member, channel.Attribute);
        if (channel.ShareName is { } share)
        {
            channel.Share = roots.ReadShare(Find(share, attribute.Location("Share")), channel);
        }

        if (member.Kind == MemberKind.Pulse)
        {
            channel.Times = attribute.Named("At") is string at
                ? roots.ReadTimes(Find(at, attribute.Location("At")), channel)
                : throw new Refusal(Rules.PulseWithoutTimes, attribute.Location(), member.Name);
            if (member.Channels.Any(other => Equals(other.From, channel.From)
                && other.Attribute.Named("At") is string when && when != at))
            {
                throw new Refusal(Rules.Conflict, member.Location, member.Name,
                    "splits one pulse among ends with different times. Give them the same At.");
            }
        }
    }

    ISymbol Find(string name, Location location) => model.SymbolNamed(name)
        ?? throw Refusal.Unknown("member", name, location,
            model.Symbols().Where(symbol => !symbol.IsImplicitlyDeclared).Select(symbol => symbol.Name));
}
