namespace EpiGen.Cli.Describe;

internal sealed class DescribeVerb()
    : Verb("describe", "Show the members, their values and units, the equations and the flow diagram.")
{
    readonly Option<string> save = Flag.Single("--save", "file.json", "Also write the values as a file for --params.");

    public override IEnumerable<Symbol> Flags => [save];

    public override IEnumerable<string> Examples => ["", "--format latex", "--set Beta=0.4 --save scenario.json"];

    public override IReadOnlyList<OutputFormat> Formats => Enum.GetValues<OutputFormat>();

    public override void Run(VerbContext context)
    {
        IModel model = context.Model;
        CheckValues(context);
        if (context.Value(save) is { } path)
        {
            context.WriteFile(path, stream => ParameterFile.Write(stream, model));
        }

        context.WriteResult(
            context.Format switch
            {
                OutputFormat.Latex => writer => writer.WriteLine(Latex(model.Info)),
                OutputFormat.Mermaid => writer => writer.WriteLine(MermaidDiagram.Of(model.Info)),
                _ => writer => WriteText(writer, model, context.Terminal.Width),
            },
            new ModelDescription(model).AllMembers,
            json => WriteJson(json, model));
    }

    // A model that lacks defaults is described all the same: that is how its user learns what to set.
    static void CheckValues(VerbContext context)
    {
        try
        {
            _ = new BoundModel(context.Model);
        }
        catch (ModelException refusal) when (!context.HasSettings)
        {
            context.Warn(refusal.Message);
        }
    }

    static string Latex(ModelInfo info) =>
        "\\begin{gather*}\n" + string.Join(" \\\\\n", info.Equations.Select(line => line.Latex)) + "\n\\end{gather*}";

    static void WriteText(TextWriter writer, IModel model, int width)
    {
        ModelInfo info = model.Info;
        writer.WriteLine(info.TimeUnit is null ? info.Name : $"{info.Name} (time unit: {info.TimeUnit})");
        if (info.Summary is not null)
        {
            writer.WriteLine(info.Summary);
        }

        foreach ((string title, Table table) in new ModelDescription(model).Tables)
        {
            writer.WriteLine($"\n{title}");
            table.WriteText(writer, width);
        }

        Section("Equations", string.Join("\n", info.Equations.Select(equation => equation.Text)));
        Section("Equations in LaTeX", Latex(info));
        Section("Flow diagram in Mermaid", MermaidDiagram.Of(info));

        void Section(string title, string body) => writer.WriteLine($"\n{title}\n  {body.ReplaceLineEndings("\n  ")}");
    }

    static void WriteJson(Utf8JsonWriter json, IModel model)
    {
        ModelInfo info = model.Info;
        json.Put(("name", info.Name), ("summary", info.Summary), ("timeUnit", info.TimeUnit));
        json.WriteObjects("members", info.Members.Index(), each =>
        {
            (int index, ModelMember member) = each;
            json.Put(("name", member.Name), ("kind", ModelDescription.KindOf(member)));
            json.WriteStrings("axes", member.Axes.Select(axis => info.Members[axis].Name));
            if (ModelDescription.HasValue(member))
            {
                json.WritePropertyName("default");
                json.WriteValue(model.GetValue(index));
                json.WriteBoolean("settable", member.IsSettable);
            }

            json.Put(("infected", member.Kind == MemberKind.Compartment ? member.IsInfected : default(Field)));
            json.Put(("min", ModelDescription.Finite(member.Min)), ("max", ModelDescription.Finite(member.Max)));
            json.Put(("unit", member.Unit), ("summary", member.Summary));
            if (member.IsTransfer)
            {
                json.WriteObjects("transfers", member.Transfers, WriteTransfer);
            }
        });
        json.WriteObjects("equations", info.Equations, line => json.Put(("text", line.Text), ("latex", line.Latex)));
        json.WriteString("mermaid", MermaidDiagram.Of(info));

        void WriteTransfer(Transfer transfer) => json.Put(
            ("from", info.Members.ElementAtOrDefault(transfer.From)?.Name),
            ("to", info.Members.ElementAtOrDefault(transfer.To)?.Name),
            ("share", transfer.Share));
    }
}
