using System.Security;
using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints the typed views of a state and of a run.</summary>
internal sealed class ResultsEmitter(CodeWriter writer, ModelGraph model)
{
    const string Trajectory = "global::EpiGen.Trajectory";
    const string Column = "global::System.ReadOnlySpan<double>";

    readonly NamePool names = new(model.Members.Select(member => member.Name));
    readonly Member[] reported =
        [.. model.Members.Where(member => member.Kind is MemberKind.Compartment or MemberKind.Output)];

    public void Write()
    {
        Document("The compartments and outputs at one time.");
        writer.Block($"public readonly struct ModelState : {Contract}.IModelState<ModelState>", WriteState);
        Document("The compartments, outputs and flows through a run.");
        writer.Block($"public readonly struct ModelRun : {Contract}.IModelRun<ModelRun>", WriteRun);
    }

    static bool HasElements(Member member) =>
        member.Axes.Count > 0 || member.IndexParameters.Count > 0 || member.Type is IArrayTypeSymbol;

    static bool IsCopied(Member member) => member.Kind == MemberKind.Compartment && !HasElements(member);

    void WriteState()
    {
        string view = names.Take("view");
        writer.Line($"readonly {Contract}.StateView {view};");
        writer.Spaced($"ModelState({Contract}.StateView view)", () =>
        {
            writer.Line($"this.{view} = view;");

            // Up to the first compartment with axes, the places are known now.
            Member[] placed = [.. model.OfKind(MemberKind.Compartment).TakeWhile(IsCopied)];
            writer.Lines(placed.Length > 0 ? [$"var sizes = view.First({placed.Length});"] : []);
            writer.Lines(reported.Where(IsCopied).Select((member, place) => $"this.{Symbols.Escape(member.Name)} = "
                + (place < placed.Length ? $"sizes[{place}];" : $"view.Compartment({member.Place});")));
        });
        foreach (Member member in reported)
        {
            (string type, string method) =
                HasElements(member) ? ("global::EpiGen.Elements", "Elements") : ("double", "Output");
            WriteProperty(member, $"The present value of {member.Name}.", type,
                IsCopied(member) ? "{ get; }" : $"=> {view}.{method}({member.Place});");
        }

        writer.Spaced(
            $"static ModelState {Contract}.IModelState<ModelState>.Create({Contract}.StateView view) => new(view);");
    }

    void WriteRun()
    {
        string run = names.Take("trajectory");
        writer.Line($"readonly {Trajectory} {run};\n\nModelRun({Trajectory} trajectory) => this.{run} = trajectory;");
        Member[] columns = [.. reported, .. model.Transfers];
        if (columns.All(member => member.Name != "Times"))
        {
            Document("The time of each row.");
            writer.Line($"public {Column} Times => {run}.Times;");
        }

        foreach (Member member in columns)
        {
            (string type, string method) =
                HasElements(member) ? ("global::EpiGen.ElementColumns", "Columns") : (Column, "Column");
            string meaning = member.IsTransfer
                ? $"How many {member.Name} moved in the interval that ends at each time."
                : $"{member.Name} at each time.";
            WriteProperty(member, meaning, type, $"=> {run}.{method}({member.Place});");
        }

        Document("The same run, read by name.");
        writer.Line($"public static implicit operator {Trajectory}(ModelRun run) => run.{run};");
        writer.Spaced(
            $"static ModelRun {Contract}.IModelRun<ModelRun>.Create({Trajectory} trajectory) => new(trajectory);");
    }

    void Document(string summary) => writer.Spaced($"/// <summary>{SecurityElement.Escape(summary)}</summary>");

    void WriteProperty(Member member, string meaning, string type, string body)
    {
        Document($"{meaning} {Summaries.Of(member.Symbol)}".TrimEnd());
        writer.Line($"public {type} {Symbols.Escape(member.Name)} {body}");
    }
}
