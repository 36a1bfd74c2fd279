namespace EpiGen.Generator.Emit;

/// <summary>Prints where each table lies, and the set-up that reads an instance.</summary>
internal sealed class BindEmitter(CodeWriter writer, SystemNames system, Plan plan)
{
    readonly ModelGraph model = system.Model;

    bool HasAxes => system.Counts.Count > 0;

    List<Table> SeriesTables => plan.Series?.Tables ?? [];

    IEnumerable<Table> Slots => plan.Tables.Where(table => !table.IsConstant).Except(SeriesTables);

    IEnumerable<Table> Constants => plan.Tables.Where(table => table.IsConstant);

    public void WriteLayout()
    {
        WritePlaces("the values", Slots, "slotCount");
        if (plan.Series is not null)
        {
            WritePlaces("the values of a series", SeriesTables, "seriesWidth", first: Slots.Count());
        }

        WritePlaces("the constants", Constants, "constantCount");
        writer.Gap();
        writer.Lines(system.Counts.Values.Select(count => $"int {count};"));
        if (plan.AgeFunctions.Count > 0)
        {
            writer.Line("double[] kept;");
        }
    }

    public void WriteBind(CopyEmitter copy) => writer.Spaced(
        $"public override void Bind(global::EpiGen.IModel instance, {SystemNames.Contract}.ModelLayout layout)",
        () =>
        {
            writer.Line($"var model = ({model.Type.FullName()})instance;");
            if (model.ExpandsVirtualMember && !model.Type.IsSealed)
            {
                writer.Line($"layout.RequireClass(instance, typeof({model.Type.FullName()}));");
            }

            WriteInputs();
            WriteAllocation();
            Expr[] roots = [.. plan.Setup.Select(statement => statement.Value), .. plan.Declarations.SelectMany(Needs)];
            Printer printer = new(writer, system, roots) { IsSetup = true };
            new StatementPrinter(writer, model.Factory, printer).Write(plan.Setup);
            writer.Gap();
            foreach (Declaration declaration in plan.Declarations)
            {
                object? subject = declaration.Arguments.FirstOrDefault();
                printer.Blame((subject as Member)?.Name ?? subject as string, declaration.Arguments.OfType<Expr>());
                Write(declaration, printer);
            }

            if (plan.AgeFunctions.Count > 0)
            {
                writer.Line("Keep<double>(constants, ref kept);");
            }

            copy.WriteRefresh();
            if (plan.Objects.Count > 0)
            {
                writer.Line("MakeObjects(constants);");
            }
        });

    // Without axes each table is one number, so the places are known now.
    void WritePlaces(string among, IEnumerable<Table> tables, string counter, int first = 0)
    {
        IEnumerable<string> names = tables.Select(table => system.Offsets[table]);
        writer.Spaced($"// Places among {among}.");
        writer.Lines(HasAxes
            ? names.Concat(first > 0 ? [counter] : []).Select(name => $"int {name};")
            : names.Append(counter).Select((name, place) => $"const int {name} = {first + place};"));
    }

    void WriteReserves(IEnumerable<Table> tables, string counter)
    {
        foreach (Table table in tables)
        {
            string sizes = string.Concat(table.Axes.Select(axis => ", " + system.Counts[axis]));
            writer.Line($"{system.Offsets[table]} = Reserve(ref {counter}{sizes});");
        }
    }

    void WriteInputs()
    {
        // Parameters come before compartments, whose initial values may be computed from them.
        MemberKind[] order = [MemberKind.Axis, MemberKind.Parameter, MemberKind.Time, MemberKind.Compartment];
        foreach (Member member in order.SelectMany(model.OfKind))
        {
            string method = member.Kind == MemberKind.Time ? "Clock" : member.Kind.ToString();
            string call = $"layout.{method}({member.Place}, {member.Symbol.On("model")});";
            if (!member.IsSettable)
            {
                writer.Line($"{SystemNames.Running} = {CodeWriter.Literal(member.Name)};");
            }

            writer.Line(member.Kind == MemberKind.Axis ? $"{system.Counts[member]} = {call}" : call);
        }
    }

    void WriteAllocation()
    {
        writer.Gap();
        if (HasAxes)
        {
            writer.Line("long slotCount = 0, constantCount = 0;");
            WriteReserves(Slots, "slotCount");
            WriteReserves(Constants, "constantCount");
            if (plan.Series is not null)
            {
                writer.Line("long series = slotCount;");
                WriteReserves(SeriesTables, "series");
                writer.Line("seriesWidth = Reserve(ref series);");
            }

            writer.Gap();
        }

        writer.Line("var constants = layout.Allocate(slotCount, constantCount);");
    }

    static Expr[] Needs(Declaration declaration) =>
        [.. declaration.Arguments.OfType<Expr>().Where(value => value.Sort != Sort.Integer)];

    void Write(Declaration declaration, Printer printer) =>
        printer.Loops(declaration.Loops, Needs(declaration), declaration.Guard, () =>
        {
            IEnumerable<string> arguments = declaration.Arguments.Select(argument => argument switch
            {
                Expr value => printer.Value(value),
                Member member => CodeWriter.Literal(member.Place),
                Table table => system.Offsets[table],
                AgeFunction function => $"new({function.Id}, {printer.Value(function.Element)})",
                bool truth => truth ? "true" : "false",
                _ => CodeWriter.Literal((string)argument),
            });
            writer.Line($"layout.{declaration.Method}({string.Join(", ", arguments)});");
        });
}
