namespace EpiGen.Generator.Units;

/// <summary>Holds each member to the unit that its role or its attribute asks for.</summary>
internal sealed class UnitChecks(ModelGraph model, Bodies bodies, Findings findings)
{
    readonly UnitRules rules = new(findings);

    public void Run()
    {
        Dictionary<Member, Unit?> declared =
            model.Members.ToDictionary(member => member, member => Parse(member.Attributes[0], "Unit"));
        Unit[] units = [.. declared.Values.OfType<Unit>()];

        // Without a TimeUnit, the clock has the only unit of time that the members mention.
        Unit? time = model.TimeUnit is not null ? Parse(model.Attribute, "TimeUnit")
            : units.SelectMany(unit => unit.Times).Distinct().ToArray() is [var only] ? Unit.Of(only)
            : null;
        if (units.Length > 0)
        {
            UnitInference inference = new(model, bodies, rules, declared, time);
            model.Members.ToList().ForEach(member => Check(member, inference, time));
        }
    }

    void Check(Member member, UnitInference inference, Unit? time)
    {
        if (!member.IsTransfer)
        {
            RequireBody(inference.Declared(member), "its declaration");
        }

        foreach (Channel channel in member.Channels)
        {
            (Unit? from, Unit? to) = (Counted(channel.From), Counted(channel.To));
            if (Unit.Clash(from, to))
            {
                findings.Report(Rules.EndsDiffer, channel.Attribute.Location(), member.Name, from!, to!);
                continue;
            }

            (Unit? need, string role) = member.Kind switch
            {
                MemberKind.Flow => ((from ?? to) / time, "a flow of its compartments"),
                MemberKind.Rate => (Unit.One / time, "a rate per head"),
                MemberKind.Pulse => (from ?? to, "a pulse of its compartments"),
                _ => (time, "a waiting time"),
            };
            RequireBody(need, role);
            RequireNamed(channel.Share, channel.Attribute.Location("Share"), Unit.One, "a share");
            RequireNamed(channel.Times, channel.Attribute.Location("At"), time, "a time");
        }

        Unit? Counted(End? end) => end is null ? null : inference.Declared(end.Compartment);

        void RequireBody(Unit? need, string role)
        {
            Location location = member.LocationOf(bodies.Find(member.Symbol)?.Body);
            rules.Require(member.Name, location, inference.OfBody(member.Symbol), need, role);
        }

        void RequireNamed(Term? term, Location location, Unit? need, string role)
        {
            if (term?.Owner is { } symbol)
            {
                rules.Require(symbol.Name, location, inference.Of(symbol, []), need, role);
            }
        }
    }

    Unit? Parse(AttributeData attribute, string argument)
    {
        string? text = attribute.Named(argument) as string;
        try
        {
            return UnitParser.Parse(text ?? "");
        }
        catch (FormatException)
        {
            findings.Report(Rules.MalformedUnit, attribute.Location(argument), text!);
            return null;
        }
    }
}
