using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints the recurrences of a model's Taylor series, for one run and for eight.</summary>
internal sealed class SeriesEmitter(CodeWriter writer, SystemNames system, SeriesPlan plan)
{
    // Each order waits on the last one's rates of change, so those without axes stay in locals.
    readonly Dictionary<Table, string?> changes = plan.Changes.ToDictionary(change => change, change =>
        change.Axes.Count > 0 ? null : system.Reserve("last" + change.Name));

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
                + "global::System.Span<double> values)",
                () => PrinterFor(plan.Lines, isLanes: false).Write(plan.Lines));
        }

        WriteExpand("double");
        WriteExpand(Lanes);
    }

    void WriteExpand(string number) => writer.Spaced(
        $"{Optimized}public override void Expand(global::System.ReadOnlySpan<{number}> constants, "
            + $"global::System.ReadOnlySpan<{number}> ratesPerHead,\n"
            + $"    global::System.Span<{number}> series, int stride, int degree, {number} length)",
        () =>
        {
            // With lengths that it knows, the compiler drops the bounds checks.
            if (system.Counts.Count == 0)
            {
                writer.Line("constants = constants.Slice(0, constantCount);");
                writer.Line("ratesPerHead = ratesPerHead.Slice(0, slotCount);");
            }

            // A field would be read again after each store.
            writer.Lines(system.Counts.Values.Select(count => $"int {count} = this.{count};"));
            writer.Line("series = series.Slice(0, degree * stride + seriesWidth);");
            writer.Line("var values = series.Slice(0, seriesWidth);\nvar start = values;");
            if (plan.Lines.Count > 0)
            {
                writer.Line("var second = series.Slice(stride, seriesWidth);");
            }

            bool isLanes = number == Lanes;
            Write(plan.First, [], isLanes);
            writer.Lines(changes.Where(change => change.Value is not null)
                .Select(change => $"var {change.Value} = start[{system.Offsets[change.Key]}];"));
            writer.Block("for (int order = 1, row = stride; ; order++, row += stride)", () =>
            {
                writer.Lines(plan.Lines.Count > 0 ? ["var before = values;"] : []);
                writer.Line("values = Row(series, row, seriesWidth);");
                writer.Line($"var perOrder = {(isLanes ? "Splat(1.0 / order)" : "1.0 / order")};");
                writer.Line("var stretch = length * perOrder;");
                Write(plan.Sizes, plan.Next, isLanes);
            });
        });

    static Expr? AcrossOf(Statement statement) => GroupVectors.Suits(statement) ? statement.Loops[^1] : null;

    /// <summary>Prints statements, and then others that the last order does without.</summary>
    void Write(List<Statement> always, List<Statement> rest, bool isLanes)
    {
        void Stop() => writer.Lines(rest.Count > 0 ? ["if (order >= degree) return;"] : []);
        List<Statement> all = [.. always, .. rest];
        if (!isLanes && all.Exists(GroupVectors.Suits))
        {
            WriteByGroups(always);
            Stop();
            WriteByGroups(rest);
        }
        else if (all.Count > 0)
        {
            writer.Block("", () =>
            {
                StatementPrinter printer = PrinterFor(all, isLanes);
                printer.Write(always, before: rest);
                Stop();
                printer.Write(rest);
            });
        }
    }

    // One run takes groups along the vector wherever it can. Neighbours that agree on that share a block.
    void WriteByGroups(List<Statement> statements)
    {
        for (int next = 0; next < statements.Count;)
        {
            Expr? across = AcrossOf(statements[next]);
            List<Statement> run = [.. statements.Skip(next).TakeWhile(statement => AcrossOf(statement) == across)];
            writer.Block("", () => PrinterFor(run, isLanes: across is not null, across).Write(run));
            next += run.Count;
        }
    }

    StatementPrinter PrinterFor(List<Statement> statements, bool isLanes, Expr? across = null) => new(
        writer, system.Model.Factory, new(writer, system, statements.Select(statement => statement.Value))
        {
            IsLanes = isLanes,
            Across = across,
            Changes = changes,
        });
}
