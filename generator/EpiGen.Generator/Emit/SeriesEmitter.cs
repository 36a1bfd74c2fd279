using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints the recurrences of a model's Taylor series, for one run and for eight.</summary>
internal sealed class SeriesEmitter(CodeWriter writer, SystemNames system, SeriesPlan plan)
{
    public void Write()
    {
        writer.Spaced("public override int SeriesWidth => seriesWidth;");
        if (plan.IsRational)
        {
            writer.Spaced("public override bool IsRational => true;");
        }

        if (plan.Lines.Count > 0)
        {
            writer.Spaced("public override void ForceLines(double time, global::System.ReadOnlySpan<double> constants, "
                + "global::System.Span<double> values)", () => Write(plan.Lines, isLanes: false));
        }

        WriteExpand("double");
        WriteExpand(Lanes);
    }

    void WriteExpand(string number) => writer.Spaced(
        $"{Optimized}public override void Expand(global::System.ReadOnlySpan<{number}> constants, "
            + $"global::System.ReadOnlySpan<{number}> ratesPerHead,\n"
            + $"    global::System.Span<{number}> series, int stride, {number} length)",
        () =>
        {
            // With lengths that it knows, the compiler drops the bounds checks.
            if (system.Counts.Count == 0)
            {
                writer.Line("constants = constants.Slice(0, constantCount);");
                writer.Line("ratesPerHead = ratesPerHead.Slice(0, slotCount);");
            }

            writer.Line("var values = series.Slice(0, seriesWidth);\nvar start = values;");
            if (plan.Lines.Count > 0)
            {
                writer.Line("var second = series.Slice(stride, seriesWidth);");
            }

            Action<List<Statement>> write = number == Lanes
                ? statements => writer.Block("", () => Write(statements, isLanes: true))
                : WriteByGroups;
            write(plan.First);
            writer.Block("for (int order = 1; order * stride < series.Length; order++)", () =>
            {
                writer.Line("var before = series.Slice((order - 1) * stride, seriesWidth);");
                writer.Line("values = series.Slice(order * stride, seriesWidth);");
                writer.Line($"var perOrder = {(number == Lanes ? "Splat(1.0 / order)" : "1.0 / order")};");
                writer.Line("var stretch = length * perOrder;");
                write(plan.Next);
            });
        });

    // One run takes groups along the vector wherever it can. Neighbours that agree on that share a block.
    void WriteByGroups(List<Statement> statements)
    {
        static Expr? AcrossOf(Statement statement) => GroupVectors.Suits(statement) ? statement.Loops[^1] : null;

        for (int next = 0; next < statements.Count;)
        {
            Expr? across = AcrossOf(statements[next]);
            List<Statement> run = [.. statements.Skip(next).TakeWhile(statement => AcrossOf(statement) == across)];
            writer.Block("", () => Write(run, isLanes: across is not null, across));
            next += run.Count;
        }
    }

    void Write(List<Statement> statements, bool isLanes, Expr? across = null)
    {
        IEnumerable<Expr> values = statements.Select(statement => statement.Value);
        Printer printer = new(writer, system, values) { IsLanes = isLanes, Across = across };
        new StatementPrinter(writer, system.Model.Factory, printer).Write(statements);
    }
}
