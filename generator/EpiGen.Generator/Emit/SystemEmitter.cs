using EpiGen.Generator.Differentiation;
using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints the methods that the solvers call. Set-up is in <see cref="BindEmitter"/>.</summary>
internal sealed class SystemEmitter(CodeWriter writer, ModelGraph model, Plan plan)
{
    const string Constants = "global::System.ReadOnlySpan<double> constants";
    const string Values = "global::System.Span<double> values";
    const string OnLanes = $"global::System.ReadOnlySpan<{Lanes}> constants, global::System.Span<{Lanes}> values";

    readonly ExprFactory factory = model.Factory;
    readonly SystemNames system = new(model, plan);
    readonly List<AgeShape> ageShapes = [.. plan.AgeFunctions.Values];

    public void Write()
    {
        BindEmitter bind = new(writer, system, plan);
        bind.WriteLayout();
        WriteStatements($"{Optimized}public override void Evaluate({Constants}, {Values})", plan.Evaluation);
        WriteLanes();
        if (plan.Series is { } series)
        {
            new SeriesEmitter(writer, system, series).Write();
        }

        WriteDifferentiate();
        WriteStatements($"public override void Observe(double time, {Constants}, {Values})", plan.Observation);
        WritePulses();
        WriteStatements($"public override void Force(double time, {Constants}, {Values})", plan.Forcing);
        WriteNextStop();
        WriteAgeFunctions();
        WriteObjects();

        // Set-up comes last, since it has to copy whatever the methods above read.
        CopyEmitter copy = new(writer, system);
        bind.WriteBind(copy);
        copy.Write();
    }

    // Where the totals do without some fluxes, the full evaluation only adds those, and never reads them back.
    void WriteLanes()
    {
        HashSet<Table> filled = [.. plan.Totals.Select(statement => statement.Target)];
        List<Statement> rest = [.. plan.Evaluation.Where(statement => !filled.Contains(statement.Target))];
        string[] totals = filled.Count > 0 ? ["TryEvaluateTotals(constants, values);"] : [];
        WriteStatements($"{Optimized}public override void Evaluate({OnLanes})", rest, isLanes: true, before: totals);
        WriteStatements($"{Optimized}public override bool TryEvaluateTotals({OnLanes})", plan.Totals, isLanes: true,
            after: ["", "return true;"]);
    }

    void WriteStatements(string header, List<Statement> statements, bool isLanes = false, string[]? before = null,
        string[]? after = null)
    {
        if (statements.Count == 0)
        {
            return;
        }

        writer.Spaced(header, () =>
        {
            // With lengths that it knows, the compiler drops the bounds checks.
            if (system.Counts.Count == 0)
            {
                writer.Line("constants = constants.Slice(0, constantCount);\nvalues = values.Slice(0, slotCount);");
            }

            writer.Lines(before ?? []);
            Printer printer = new(writer, system, statements.Select(each => each.Value)) { IsLanes = isLanes };
            new StatementPrinter(writer, factory, printer).Write(statements);
            writer.Lines(after ?? []);
        });
    }

    void WritePulses()
    {
        if (plan.Amounts.Count > 0)
        {
            writer.Spaced($"public override void ObservePulse(int member, double time, {Constants}, {Values})", () =>
                plan.Amounts.ForEach(each => WriteStatements($"if (member == {each.Pulse.Place})", each.Statements)));
        }
    }

    void WriteDifferentiate() => writer.Spaced(
        $"public override void Differentiate({Constants}, global::System.ReadOnlySpan<double> values, "
            + $"{Contract}.Partials partials)",
        () =>
        {
            var gradients = plan.Evaluation.Select(statement => (Statement: statement, Partials: Gradient.Of(
                factory, statement.Value.Op == Op.Sum ? statement.Value[0] : statement.Value))).ToList();
            Printer printer = new(writer, system, gradients.SelectMany(pair => pair.Partials).Select(by => by.Slope));
            foreach ((Statement statement, var partials) in gradients.Where(pair => pair.Partials.Count > 0))
            {
                Expr[] summed = statement.Value.Op == Op.Sum ? factory.IndicesIn(statement.Value.Index.Bit) : [];
                printer.Loops(statement.Loops, [], statement.Guard, () =>
                {
                    string slot = printer.Speller.SlotOf(factory.Load(statement.Target, statement.Subscripts));
                    printer.Loops(summed, [.. partials.Select(by => by.Slope)], null, () => partials.ForEach(by =>
                        writer.Line(
                            $"partials.Add({slot}, {printer.Speller.SlotOf(by.Read)}, {printer.Value(by.Slope)});")));
                });
            }
        });

    void WriteNextStop()
    {
        bool isPlain = NarrowFeatures.ArePlain(plan.Forcing.Select(forcing => forcing.Value));
        if (isPlain && plan.Forcing.Count > 0)
        {
            writer.Spaced("public override bool HasPlainForcing => true;");
        }

        // A term of the state may make a bell of a forcing that is a line.
        Statement[] breaking = [.. plan.Forcing.Where(forcing =>
            forcing.Value.Course == Course.Straight || BreakPrinter.Breaks([forcing.Value], isPlain))];
        if (breaking.Length > 0 || ageShapes.Exists(HasEdges))
        {
            writer.Spaced($"readonly {Contract}.BreakFinder breaks = new();");
        }

        if (breaking.Length > 0)
        {
            writer.Spaced($"public override double NextStop(double after, {Constants})", () =>
            {
                writer.Line("breaks.Start(after);");
                BreakPrinter printer = new(writer, system, breaking.Select(forcing => forcing.Value), isPlain);
                foreach (Statement forcing in breaking)
                {
                    printer.Blame(forcing.Owner, [forcing.Value]);
                    Action<Expr> search = forcing.Value.Course == Course.Straight ? printer.StopAtZero : printer.Search;
                    printer.Loops(forcing.Loops, [], null, () => search(forcing.Value));
                }

                writer.Line("return breaks.Next;");
            });
        }
    }

    // They are made from the copy, so that one that holds on to an array holds on to the copy's.
    void WriteObjects()
    {
        if (plan.Objects.Count == 0)
        {
            return;
        }

        writer.Gap();
        plan.Objects.ForEach(made => writer.Line($"{made.Term.Value.TypeName}[] {made.Field};"));
        writer.Spaced($"void MakeObjects({Constants})", () =>
        {
            Printer printer = new(writer, system, plan.Objects.Select(made => made.Term.Value));
            foreach ((string field, DetachedTerm term, string? owner) in plan.Objects)
            {
                printer.Blame(owner, [term.Value]);
                writer.Line($"global::System.Array.Resize(ref {field}, {printer.Value(factory.Size(term.Axes))});");
                printer.Loops(term.Indices, [], term.When, () =>
                {
                    string element = printer.Value(factory.Offset(term.Axes, term.Indices));
                    writer.Line($"{field}[{element}] = {printer.Value(term.Value)};");
                });
            }
        });
    }

    void WriteAgeFunctions()
    {
        const string Shape = $"{Contract}.AgeFunction shape";
        if (ageShapes.Count > 0)
        {
            writer.Spaced($"public override double AtAge({Shape}, double age)", () =>
            {
                WriteCases(ageShapes, WriteValueAtAge);
                writer.Spaced("return double.NaN;");
            });
        }

        if (ageShapes.Exists(HasEdges))
        {
            writer.Spaced(
                $"public override void AddEdges({Shape}, global::System.Collections.Generic.List<double> ages)",
                () => WriteCases([.. ageShapes.Where(HasEdges)], WriteEdges));
        }
    }

    static bool HasEdges(AgeShape shape) => BreakPrinter.Breaks([shape.Value], NarrowFeatures.ArePlain([shape.Value]));

    void WriteCases(List<AgeShape> shapes, Action<AgeShape> body)
    {
        writer.Line("var constants = kept;");
        shapes.ForEach(shape => writer.Spaced($"if (shape.Id == {shape.Id})", () => body(shape)));
    }

    void WriteValueAtAge(AgeShape shape)
    {
        Printer printer = new(writer, system, [shape.Value]);
        printer.Unpack(shape.Indices, "shape.Element");
        writer.Line($"return {printer.Value(shape.Value)};");
    }

    void WriteEdges(AgeShape shape)
    {
        BreakPrinter printer = new(writer, system, [shape.Value], NarrowFeatures.ArePlain([shape.Value]));
        printer.Unpack(shape.Indices, "shape.Element");
        writer.Line("breaks.Start(0);");
        writer.Block("do", () => printer.Search(shape.Value));
        writer.Line("while (breaks.Collect(ages));");
    }
}
