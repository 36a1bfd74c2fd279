using EpiGen.Generator.Equations;
using static EpiGen.Generator.Emit.CodeWriter;
using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints the description of a model that the runtime and the command line read.</summary>
internal sealed class InfoEmitter(CodeWriter writer, ModelGraph model, IReadOnlyList<Formula> equations)
{
    public void Write()
    {
        writer.Line($"public static readonly {Contract}.ModelInfo Info = new({Literal(model.Type.Name)},\n[");
        foreach (Member member in model.Members)
        {
            // Using nameof keeps a private flow from being reported as unused.
            string name = member.IsBroken
                ? Literal(member.Name)
                : $"nameof({model.Type.FullName()}.{Symbols.Escape(member.Name)})";
            writer.Line($"    new({name}, {Contract}.MemberKind.{member.Kind}){Initializer(Settings(member))},");
        }

        string lines =
            string.Concat(equations.Select(line => $"    new({Literal(line.Text)}, {Literal(line.Latex)}),\n"));
        (string, string?)[] settings =
        [
            ("Summary", Text(Summaries.Of(model.Type))),
            ("TimeUnit", Text(model.TimeUnit)),
            ("Equations", $"[\n{lines}]"),
        ];
        writer.Line($"]){Initializer(settings)};");
    }

    static (string, string?)[] Settings(Member member) =>
    [
        ("Axes", List(member.Axes.Select(axis => Literal(axis.Place)))),
        ("IsSettable", member.IsSettable ? "true" : null),
        ("IsInfected", member.IsInfected ? "true" : null),
        ("IsRegular", IsRegularOutput(member) ? "true" : null),
        ("Min", member.Min is { } min ? Literal(min) : null),
        ("Max", member.Max is { } max ? Literal(max) : null),
        ("Unit", Text(member.Unit)),
        ("Summary", Text(Summaries.Of(member.Symbol))),
        ("Transfers", List(member.Channels.Select(Arrow))),
    ];

    static bool IsRegularOutput(Member member) =>
        member is { Kind: MemberKind.Output, Body.Value: { IsSingular: false, CanFail: false } };

    static string Arrow(Channel channel) =>
        $"new({PlaceOf(channel.From)}, {PlaceOf(channel.To)}, {Text(channel.ShareName) ?? "null"})";

    static string PlaceOf(End? end) => Literal(end?.Compartment.Place ?? -1);

    static string? Text(string? text) => text is null ? null : Literal(text);

    static string? List(IEnumerable<string> items) =>
        string.Join(", ", items) is { Length: > 0 } text ? $"[{text}]" : null;

    static string Initializer((string Name, string? Value)[] settings) =>
        string.Join(", ",
            settings.Where(setting => setting.Value is not null).Select(setting => $"{setting.Name} = {setting.Value}"))
            is { Length: > 0 } text ? $" {{ {text} }}" : "";
}
