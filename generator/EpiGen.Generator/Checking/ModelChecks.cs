using EpiGen.Generator.Units;

namespace EpiGen.Generator.Checking;

/// <summary>Runs the checks that need the whole model.</summary>
internal static class ModelChecks
{
    public static void Run(ModelGraph model, Bodies bodies, Findings findings)
    {
        ExportChecks.Run(model, findings);
        FlowCycles.Check(model, findings);
        bool isWhole = !findings.IsBroken;
        Defaults defaults = new(model, bodies);
        ValueChecks.Run(model, bodies, defaults, findings);
        new AxisChecks(model, defaults, findings).Run();

        // What is missing from a model that was only partly read would give false alarms.
        if (isWhole)
        {
            TermRanges ranges = new(model, defaults);
            ShareChecks.Run(model, ranges, findings);
            new FlowChecks(model, ranges, findings).Run();
            new LostJumps(model, bodies, defaults).Check(findings);
            InfectionChecks.Run(model, findings);
            StructureChecks.Run(model, bodies, findings);
            new UnitChecks(model, bodies, findings).Run();
        }
    }
}
