using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EpiGen.Generator.Tests;

/// <summary>Half-typed and garbled models. Set EPIGEN_FUZZ_ROUNDS for a longer search than the suite's own.</summary>
public sealed class FuzzTests
{
    static readonly int Rounds =
        int.Parse(Environment.GetEnvironmentVariable("EPIGEN_FUZZ_ROUNDS") ?? "1", CultureInfo.InvariantCulture);

    static readonly string[] Gallery =
    [
        .. Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "GallerySources"))
            .Select(path => Path.GetFileNameWithoutExtension(path)).Order(StringComparer.Ordinal),
    ];

    public static TheoryData<string> Models => [.. Gallery];

    [Fact]
    public void The_gallery_is_silent() =>
        Assert.Empty(new Build([.. Gallery.Select(Build.GallerySource)]).Diagnostics);

    [Theory]
    [MemberData(nameof(Models))]
    public void A_cut_or_mutated_model_never_breaks_the_generator(string model)
    {
        Random random = new(Array.IndexOf(Gallery, model));
        Build build = new(Build.GallerySource(model));
        for (int trial = 0; trial < 12 * Rounds; trial++)
        {
            string source = Enumerable.Range(0, 1 + trial % 2)
                .Aggregate(Build.GallerySource(model), (text, _) => Mutate(text, random));
            Survives(build.Edit(0, source), source);
        }
    }

    [Fact]
    public void Any_text_as_a_unit_is_read_or_refused()
    {
        string[] pieces =
            "day person km per 1 2 -1 0.5 1e999 100,000 % / / * ** · ^ ^ ( ) - ² ⁻ , . é \0 \ud800".Split(' ');
        Build build = Garbled(pieces, " ", (text, k) =>
            $"[Parameter(Unit = {text})] double P{k} => 1; "
            + $"[Output(Unit = \"day\")] double Y{k} => Math.Sqrt(P{k}) + P{k};");
        Assert.Equal(["EPI5001", "EPI5002", "EPI5004"], build.Diagnostics.Select(found => found.Id).Distinct()
            .Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Any_text_as_an_end_is_read_or_refused()
    {
        string[] pieces =
        [
            .. "i j 0 1 99999999999 2147483647 + - * / % ^ ( ) [ ] , . .. Age Count X @ \" // \0".Split(' '),
            .. "j j j ^1 Age.Count +j +1 +1 -1 -j *2 *j /2 /0 %2 %Age.Count -(j+1) +2147483647".Split(' '),
        ];
        static string Flow(string text, int k) => $"[Rate(From = \"X[j]\", To = {text})] double F{k}(int j) => 1;";
        Build build = Garbled(pieces, "", (text, k) => Flow(k % 4 == 0 ? text : $"\"X[j\" + {text} + \"]\"", k));
        Assert.Contains(build.Diagnostics, found => found.Id == "EPI1013");

        // The ends that were not refused make a model that compiles.
        HashSet<int> refused = [.. build.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)
            .Select(found => found.Location.GetLineSpan().StartLinePosition.Line)];
        string[] kept =
            [.. build.Input.SyntaxTrees.First().ToString().Split('\n').Where((_, line) => !refused.Contains(line))];
        Assert.InRange(kept.Length, 20, int.MaxValue);
        Assert.Single(new Build(string.Join('\n', kept)).Load());
    }

    static Build Garbled(string[] pieces, string gap, Func<string, int, string> member)
    {
        Random random = new(1);
        string Text() => SymbolDisplay.FormatLiteral(
            string.Join(random.Next(2) == 0 ? gap : "", random.GetItems(pieces, random.Next(7))), quote: true);
        string source = $$"""
            [Model] partial class Garbled
            {
                [Axis] Axis Age => Axis.Of(3);
                [Compartment(nameof(Age))] double[] X => [1, 1, 1];
                [Rate(From = nameof(X))] double Loss => 1;
                {{string.Join('\n', Enumerable.Range(0, 300 * Rounds).Select(k => member(Text(), k)))}}
            }
            """;
        Build build = new(source);
        Survives(build, "garbled text");
        return build;
    }

    static void Survives(Build build, string source)
    {
        // CS8785 is a generator that threw, and EPI2010 one that caught its own fault.
        Diagnostic? fault = build.Diagnostics.FirstOrDefault(found => found.Id is "CS8785" or "EPI2010")
            ?? (build.Input.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error)
                ? null
                : build.CompilerErrors.FirstOrDefault());
        Assert.True(fault is null, $"{fault}\n{source}");
    }

    // Most mutations put one token in the place of another of its kind, which often leaves valid C#.
    static string Mutate(string source, Random random)
    {
        SyntaxNode root = CSharpSyntaxTree.ParseText(source).GetRoot();
        SyntaxToken[] tokens = [.. root.DescendantTokens()];
        SyntaxNode[] nodes = [.. root.DescendantNodesAndSelf()];
        (SyntaxToken token, SyntaxNode node) = (Pick(tokens), Pick(nodes));
        T Pick<T>(IEnumerable<T> items) => random.GetItems<T>([.. items], 1)[0];
        string Replace(Microsoft.CodeAnalysis.Text.TextSpan span, string text) =>
            source[..span.Start] + text + source[span.End..];
        return random.Next(8) switch
        {
            0 => source[..random.Next(source.Length + 1)],
            1 => Replace(token.Span, random.Next(2) == 0 ? "" : Pick(tokens).Text),
            2 => Replace(node.Span, random.Next(2) == 0 ? "" : $"{node} {node}"),
            3 => Replace(token.Span, Pick(tokens.Where(other => other.RawKind == token.RawKind)).Text),
            4 when node is Microsoft.CodeAnalysis.CSharp.Syntax.ExpressionSyntax =>
                Replace(node.Span,
                    Pick(["0", "-1", "null", "default", "this", "double.NaN", "[]", "\"\"", "throw null!"])),
            _ => Replace(node.Span, Pick(nodes.Where(other => other.RawKind == node.RawKind)).ToString()),
        };
    }
}
