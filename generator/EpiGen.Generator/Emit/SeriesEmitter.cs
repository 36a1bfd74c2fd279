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
            if (plan.First.Count > 0)
            {
                writer.Block("", () => Write(plan.First, number == Lanes));
            }

            writer.Block("for (int order = 1; order * stride < series.Length; order++)", () =>
            {
                writer.Line("var before = series.Slice((order - 1) * stride, seriesWidth);");
                writer.Line("values = series.Slice(order * stride, seriesWidth);\nvar perOrder = length * (1.0 / order);");
                Write(plan.Next, number == Lanes);
            });
        });

    void Write(List<Statement> statements, bool isLanes)
    {
        Printer printer = new(writer, system, statements.Select(each => each.Value)) { IsLanes = isLanes };
        new StatementPrinter(writer, system.Model.Factory, printer).Write(statements);
    }
}
