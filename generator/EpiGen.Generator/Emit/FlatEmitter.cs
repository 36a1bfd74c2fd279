using EpiGen.Generator.Lowering;
using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints a small model's rates of change on locals, for the solvers to inline into their loops.</summary>
internal sealed class FlatEmitter(CodeWriter writer, SystemNames system, Plan plan)
{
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

        List<Statement> statements = Needed();
        if (Expr.Reachable(statements.Select(statement => statement.Value)).Count > MostTerms)
        {
            return;
        }

        writer.Gap();
        writer.Line($"public override void OfferFlat({Contract}.IFlatSolver solver) => solver.Take<Flat>();");
        writer.Member($"readonly struct Flat : {Contract}.IFlatEquations", () =>
        {
            Printer printer = new(writer, system, statements.Select(statement => statement.Value)) { IsLanes = true };
            string[] names =
                [.. Enumerable.Range(0, MostCompartments).Select(place => printer.Name("x" + CodeWriter.Literal(place)))];
            writer.Line($"public static int Size => {CodeWriter.Literal(plan.Sizes.Count)};");
            writer.Line($"public static int Read => {CodeWriter.Literal(ReadBits())};");
            writer.Member(
                $"[{Services}.MethodImpl({Services}.MethodImplOptions.AggressiveInlining)]\n"
                    + $"public static void Evaluate({Inputs} constants, {Inputs} values,\n"
                    + string.Join(",\n", names.Select(name => $"    ref {Lanes} {name}")) + ")",
                () => WriteBody(printer, statements, names));
        });
    }

    void WriteBody(Printer printer, List<Statement> statements, string[] names)
    {
        for (int place = 0; place < plan.Sizes.Count; place++)
        {
            printer.Hold(plan.Sizes[place], names[place]);
        }

        foreach ((Table exit, Table size) in plan.Exits)
        {
            printer.Hold(exit, $"{printer.Value(factory.Load(size, []))} * values[{system.Offsets[exit]}]");
        }

        statements.ForEach(printer.Hold);
        for (int place = 0; place < plan.Sizes.Count; place++)
        {
            writer.Line($"{names[place]} = {printer.Value(factory.Load(plan.Changes[place], []))};");
        }
    }

    int ReadBits()
    {
        HashSet<Table> read =
            [.. plan.Exits.Select(exit => exit.Size), .. TablesIn(plan.Evaluation.Select(statement => statement.Value))];
        return plan.Sizes.Select((size, place) => read.Contains(size) ? 1 << place : 0).Sum();
    }

    // The statements that the rates of change depend on, in order.
    List<Statement> Needed()
    {
        HashSet<Table> read = [.. plan.Changes];
        List<Statement> needed = [];
        foreach (Statement statement in Enumerable.Reverse(plan.Evaluation).Where(each => read.Contains(each.Target)))
        {
            needed.Add(statement);
            read.UnionWith(TablesIn([statement.Value]));
        }

        needed.Reverse();
        return needed;
    }

    static IEnumerable<Table> TablesIn(IEnumerable<Expr> values) =>
        Expr.Reachable(values).Where(node => node.Op == Op.Load).Select(node => node.Table);
}
