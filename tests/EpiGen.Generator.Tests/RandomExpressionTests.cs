namespace EpiGen.Generator.Tests;

/// <summary>Builds random valid expressions, and holds what is generated from them to the oracle.</summary>
public sealed class RandomExpressionTests
{
    // Each keeps finite values finite. A # is a number and a § a condition, both still to be chosen.
    static readonly string[] Forms =
    [
        "(# + #)", "(# - #)", "(# * #)", "(# * # * #)", "(# / (1 + Math.Abs(#)))", "(-#)", "(# * I / (S + I))",
        "Math.Tanh(#)", "Math.Sin(#)", "Math.Exp(-Math.Abs(#))", "Math.Sqrt(1 + Square(#))",
            "Math.Pow(S, Math.Tanh(#))",
        "Math.Min(#, #)", "Math.Max(#, #)", "Mix(#, #)", "(§ ? # : #)", "(§ ? # : #)", "(# * (§ ? 1 : 2))",
        "Age.Sum(¤ => #)", "Age.Sum(¤ => # * #)", "(@ > 0 ? X[@ - 1] * # : #)",
            "(@ + 1 < Age.Count ? W[@ + 1] * # : #)",
    ];

    static readonly string[] Conditions =
        ["# > # + 0.01", "# <= # + 0.01", "(§ && §)", "(§ || §)", "!(§)", "@ == 1", "T % 7 < 3"];

    static readonly string[] Leaves =
        ["S", "I", "S", "I", "T / 10", "Beta", "0.5", "2.0", "X[@]", "X[@]", "W[@]", "C[@, @]", "X[^1]", "Opaque(@)",
            "Share(@)"];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Values_and_derivatives_agree_with_plain_CSharp(int seed)
    {
        Random random = new(seed);
        IEnumerable<string> Models() => Enumerable.Range(0, 6).Select(number => $$"""
            [Model] partial class Random{{number}}
            {
                [Time] public double T { get; init; }
                [Axis] Axis Age => Axis.Of(3);
                [Compartment] public double S { get; init; }
                [Compartment] public double I { get; init; }
                [Compartment(nameof(Age))] public double[] X { get; init; } = [0, 0, 0];
                [Parameter] double Beta => 0.7;
                [Parameter(nameof(Age))] double[] W => [0.3, 1.1, 0.6];
                [Parameter(nameof(Age), nameof(Age))] double[,] C =>
                    new[,] { { 1, 2, 0.3 }, { 0.4, 0.1, 3 }, { 5, 0.2, 0.8 } };
                static double Square(double x) => x * x;
                double Opaque(int i) => W.Skip(i).Sum();
                double Share(int i) => X[i] / Age.Sum(j => C[i, j] * X[j]);
                double Mix(double x, double y) { if (x > 1.01) { y *= Beta; } return x + y; }
                [Flow(From = nameof(S))] Sojourn Stay => Sojourn.Fixed(1);
                {{Members(random)}}
            }
            """);

        Array.ForEach(new Build([.. Models()]).Load(), model => Oracle.Holds(model, pointCount: 4));
    }

    static string Members(Random random) => string.Concat(Enumerable.Range(0, 3).Select(k => $"""
        [Flow(From = nameof(S), To = nameof(X))] double F{k}(int i0) => {Expand("#", 4, 1, random)};
        [Rate(From = "X[i0]", To = "X[i0 + 1]")] double R{k}(int i0) => {Expand("#", 3, 1, random)};
        [Output] double O{k}(int i0) => {Expand("#", 4, 1, random)};

        """));

    // An @ is one index in scope, the same throughout a form, and a ¤ brings in a new one.
    static string Expand(string form, int depth, int indices, Random random)
    {
        string Pick(string[] forms) => forms[random.Next(forms.Length)];

        int guarded = random.Next(indices);
        bool isPair = form.StartsWith('C');
        return string.Concat(form.Select(letter => letter switch
        {
            '#' => Expand(Pick(depth <= 0 || random.Next(6) == 0 ? Leaves : Forms), depth - 1, indices, random),
            '§' => Expand(depth <= 0 ? Conditions[random.Next(2)] : Pick(Conditions), depth - 1, indices, random),
            '@' => $"i{(isPair ? random.Next(indices) : guarded)}",
            '¤' => $"i{indices++}",
            _ => letter.ToString(),
        }));
    }
}
