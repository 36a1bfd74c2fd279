namespace EpiGen.Generator.Units;

/// <summary>What units must be where they meet, with the warning for each clash. Null is a unit not known.</summary>
internal sealed class UnitRules(Findings findings)
{
    /// <summary>The unit of a function that scales that of its argument. A power of 0 needs no argument.</summary>
    public static Unit? Scale(Function function, Unit? argument) =>
        function.UnitPower == 0 ? Unit.One : argument?.Power(function.UnitPower);

    /// <summary>The unit of a function of <c>Math</c> or <c>double</c>, given those of its arguments.</summary>
    public Unit? OfFunction(IInvocationOperation call, Unit?[] x) => Functions.Named(call.TargetMethod.Name) switch
    {
        { Units: UnitRule.Pure } => Pure(call, 0, x[0]),
        { Units: UnitRule.Alike } => Agree(x, call),
        { Units: UnitRule.Scales } function => Scale(function, x[0]),
        { Units: UnitRule.Raises } => call.Argument(1).Number() is { } exponent
            ? x[0]?.Power(exponent)
            : Pure(call, 1, x[1]) * (x[0] is { IsOne: true } ? x[0] : null),
        _ => x.All(unit => unit is { IsOne: true }) ? Unit.One : null,
    };

    public void Require(string what, Location location, Unit? found, Unit? need, string role)
    {
        if (Unit.Clash(found, need))
        {
            findings.Report(Rules.WrongUnit, location, what, found!, role, need!);
        }
    }

    public Unit? Agree(Unit?[] units, IOperation site) =>
        units.Aggregate((Unit?)null, (left, right) => Agree(left, right, site));

    // After a clash the unit is unknown, so that one mistake gives one warning.
    public Unit? Agree(Unit? left, Unit? right, IOperation site)
    {
        if (Unit.Clash(left, right))
        {
            findings.Report(Rules.UnitsDiffer, site.Syntax, left!, right!);
            return null;
        }

        return left is { IsOnlyTimeKnown: false } ? left : right ?? left;
    }

    Unit? Pure(IInvocationOperation call, int ordinal, Unit? unit)
    {
        if (unit is { IsOne: false })
        {
            findings.Report(Rules.ArgumentHasUnit, call.Argument(ordinal).Syntax, unit, call.TargetMethod.Name);
        }

        return unit is { IsOne: true } ? Unit.One : null;
    }
}
