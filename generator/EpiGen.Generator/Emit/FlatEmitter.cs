using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints a small model's rates of change on locals, for the solvers to inline into their loops.</summary>
internal sealed class FlatEmitter(CodeWriter writer, SystemNames system, Plan plan)
{
    /// <summary>As many as the contract's <c>IFlatEquations.Evaluate</c> has parameters for.</summary>
    const int MostCompartments = 8;

    /// <summary>The runtime stops inlining at a few hundred locals.</summary>
    const int MostTerms = 120;

    const string Inputs = $"global::System.ReadOnlySpan<{Lanes}>";

    readonly ExprFactory factory = system.Model.Factory;

    public void Write()
    {
        if (system.Counts.Count > 0 || plan.Sizes.Count is 0 or > MostCompartments || plan.HasMemory)
        {
            return;
        }

        Statement[] statements = [.. plan.Evaluation.Intersect(Statement.Filling(plan.Changes, plan.Evaluation))];
        if (Walks.Reachable(statements.Select(statement => statement.Value)).Count > MostTerms)
        {
            return;
        }

        writer.Spaced($"public override void OfferFlat({Contract}.IFlatSolver solver) => solver.Take<Flat>();");
        writer.Spaced($"readonly struct Flat : {Contract}.IFlatEquations", () =>
        {
            Printer printer = new(writer, system, statements.Select(statement => statement.Value)) { IsLanes = true };
            string[] names = [.. Enumerable.Range(0, MostCompartments).Select(k => printer.Locals.Take($"x{k}"))];
            writer.Line($"public static int Size => {plan.Sizes.Count};");
            writer.Line($"public static int Read => {ReadBits()};");
            writer.Spaced(
                $"[{Services}.MethodImpl({Services}.MethodImplOptions.AggressiveInlining)]\n"
                    + $"public static void Evaluate({Inputs} constants, {Inputs} values,\n"
                    + string.Join(",\n", names.Select(name => $"    ref {Lanes} {name}")) + ")",
                () => WriteBody(printer, statements, names));
        });
    }

    void WriteBody(Printer printer, Statement[] statements, string[] names)
    {
        foreach ((Table size, string name) in plan.Sizes.Zip(names))
        {
            printer.Declare(factory.Load(size), name);
        }

        foreach ((Table exit, Table size) in plan.Exits)
        {
            string moved = $"{printer.Value(factory.Load(size))} * values[{system.Offsets[exit]}]";
            printer.Declare(factory.Load(exit), moved);
        }

        Array.ForEach(statements, new StatementPrinter(writer, factory, printer).Hold);
        writer.Lines(plan.Changes.Zip(names, (change, name) => $"{name} = {printer.Value(factory.Load(change))};"));
    }

    int ReadBits()
    {
        HashSet<Table> read =
            [.. plan.Exits.Select(exit => exit.Size), .. Statement.ReadsOf(plan.Evaluation).Select(node => node.Table)];
        return plan.Sizes.Select((size, place) => read.Contains(size) ? 1 << place : 0).Sum();
    }
}
