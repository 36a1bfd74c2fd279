using System.CommandLine;
using System.Text.Json;
using EpiGen.Cli.Commands;
using EpiGen.Cli.Output;
using EpiGen.Cli.Settings;
using EpiGen.Binding;
using EpiGen.Contract;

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

        switch (context.Format)
        {
            case OutputFormat.Json:
                context.WriteJson(json => WriteJson(json, model));
                break;
            case OutputFormat.Csv:
                context.WriteTable(new ModelDescription(model).AllMembers());
                break;
            case OutputFormat.Latex:
                context.WriteText(writer => writer.WriteLine(Latex(model.Info)));
                break;
            case OutputFormat.Mermaid:
                context.WriteText(writer => writer.WriteLine(MermaidDiagram.Of(model.Info)));
                break;
            default:
                context.WriteText(writer => WriteText(writer, model, context.Terminal.Width));
                break;
        }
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
        json.WriteString("name", info.Name);
        WriteIfAny("summary", info.Summary);
        WriteIfAny("timeUnit", info.TimeUnit);
        json.WriteObjects("members", info.Members.Index(), each =>
        {
            (int index, ModelMember member) = each;
            json.WriteString("name", member.Name);
            json.WriteString("kind", ModelDescription.KindOf(member));
            json.WriteStrings("axes", member.Axes.Select(axis => info.Members[axis].Name));
            if (ModelDescription.HasValue(member))
            {
                json.WritePropertyName("default");
                json.WriteValue(model.GetValue(index));
                json.WriteBoolean("settable", member.IsSettable);
            }

            WriteIfAny("infected", member.Kind == MemberKind.Compartment ? member.IsInfected : default(Field));
            WriteIfAny("min", double.IsFinite(member.Min) ? member.Min : default(Field));
            WriteIfAny("max", double.IsFinite(member.Max) ? member.Max : default(Field));
            WriteIfAny("unit", member.Unit);
            WriteIfAny("summary", member.Summary);
            if (member.Transfers.Count > 0)
            {
                json.WriteObjects("transfers", member.Transfers, WriteTransfer);
            }
        });
        json.WriteObjects("equations", info.Equations, equation =>
        {
            json.WriteString("text", equation.Text);
            json.WriteString("latex", equation.Latex);
        });
        json.WriteString("mermaid", MermaidDiagram.Of(info));

        void WriteIfAny(string name, Field value) => value.WriteJson(json, name);

        void WriteTransfer(Transfer transfer)
        {
            WriteIfAny("from", info.Members.ElementAtOrDefault(transfer.From)?.Name);
            WriteIfAny("to", info.Members.ElementAtOrDefault(transfer.To)?.Name);
            WriteIfAny("share", transfer.Share);
        }
    }
}
