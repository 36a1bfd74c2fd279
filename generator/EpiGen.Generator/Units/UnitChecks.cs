using EpiGen.Generator.Reading;

namespace EpiGen.Generator.Units;

/// <summary>Holds each member to the unit that its role or its attribute asks for.</summary>
internal sealed class UnitChecks(ModelGraph model, Bodies bodies, Findings findings)
{
    public void Run()
    {
        Dictionary<Member, Unit> declared = [];
        foreach (Member member in model.Members)
        {
            if (Parse(member.Attributes[0], "Unit") is { } unit)
            {
                declared[member] = unit;
            }
        }

        // Without a TimeUnit, the clock has the only unit of time that the members mention.
        Unit? time = model.TimeUnit is not null ? Parse(model.Attribute, "TimeUnit")
            : declared.Values.SelectMany(unit => unit.Times).Distinct().ToArray() is [var only] ? Unit.Of(only)
            : null;
        UnitInference inference = new(model, bodies, findings, declared, time);
        foreach (Member member in declared.Count > 0 ? model.Members : [])
        {
            Unit? Counted(End? end) => end is null ? null : inference.Declared(end.Compartment);
            if (!member.IsTransfer)
            {
                Require(member.Symbol, inference.OfBody(member.Symbol), inference.Declared(member), "its declaration");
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
                Require(member.Symbol, inference.OfBody(member.Symbol), need, role);
                RequireNamed(channel, "Share", channel.Share, Unit.One, "a share");
                RequireNamed(channel, "At", channel.Times, time, "a time");
            }
        }

        void RequireNamed(Channel channel, string argument, Term? term, Unit? need, string role)
        {
            if (term?.Owner is { } symbol && inference.Of(symbol, []) is var found && Unit.Clash(found, need))
            {
                findings.Report(Rules.WrongUnit, channel.Attribute.Location(argument), symbol.Name, found!, role,
                    need!);
            }
        }
    }

    void Require(ISymbol symbol, Unit? found, Unit? need, string role)
    {
        if (Unit.Clash(found, need))
        {
            Location location = bodies.Of(symbol).Written() ?? symbol.Locations[0];
            findings.Report(Rules.WrongUnit, location, symbol.Name, found!, role, need!);
        }
    }

    Unit? Parse(AttributeData attribute, string argument)
    {
        Unit? unit = null;
        if (attribute.Named(argument) is string text && !UnitParser.TryParse(text, out unit))
        {
            findings.Report(Rules.MalformedUnit, attribute.Location(argument), text);
        }

        return unit;
    }
}
