using EpiGen.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using static EpiGen.SideBySide.Markdown;

namespace EpiGen.SideBySide;

/// <summary>The generator's time on a chain of compartments, each written out, with nothing cached.</summary>
internal static class GeneratorSection
{
    static readonly MetadataReference[] References =
    [
        .. Basic.Reference.Assemblies.Net100.References.All,
        MetadataReference.CreateFromFile(typeof(ModelAttribute).Assembly.Location),
    ];

    public static void Print()
    {
        int[] sizes = [20, 200];
        (string Name, Func<int, string> Helper)[] shapes =
        [
            ("Each rate reads two compartments", stage => $"X{stage - 1} / (1 + X{stage})"),

            // Written out in full, the last of these would double in length with each compartment.
            ("Each rate's helper calls the one before twice",
                stage => $"H{stage - 1} / (1 + H{stage - 1}) + Gamma * X0"),
            ("The same, and each adds its own compartment", stage => $"H{stage - 1} / (1 + H{stage - 1}) + X{stage}"),
        ];
        Table("The generator", "Model", "Compartments", "Time", "Per compartment", "Code written");
        var cases = shapes
            .SelectMany(shape => sizes.Select(size => (shape.Name, Size: size, Source: Chain(size, shape.Helper))))
            .ToArray();
        double[] seconds =
            Meter.BestSeconds([.. cases.Select(model => (Action)(() => Generate(model.Source)))], rounds: 5);
        foreach (((string name, int size, SyntaxTree source), double time) in cases.Zip(seconds))
        {
            Row(name, $"{size}", Time(time), Time(time / size), Bytes(Generate(source)));
        }
    }

    static SyntaxTree Chain(int size, Func<int, string> helper) => CSharpSyntaxTree.ParseText($$"""
        using EpiGen;

        [Model]
        public partial class Chain
        {
            [Parameter] public double Gamma { get; init; } = 0.2;
            [Compartment] public double X0 { get; init; } = 1;
            double H0 => X0;
            {{string.Concat(Enumerable.Range(1, size - 1).Select(stage => $$"""
                [Compartment] public double X{{stage}} { get; init; }
                double H{{stage}} => {{helper(stage)}};
                [Rate(From = nameof(X{{stage - 1}}), To = nameof(X{{stage}}))]
                double Move{{stage}} => Gamma * H{{stage}};
                """))}}
        }
        """);

    /// <summary>The length of the code that the generator writes.</summary>
    static int Generate(SyntaxTree source)
    {
        var compilation =
            CSharpCompilation.Create("Project", [source], References, new(OutputKind.DynamicallyLinkedLibrary));
        GeneratorRunResult result =
            CSharpGeneratorDriver.Create(new ModelGenerator()).RunGenerators(compilation).GetRunResult().Results[0];
        Diagnostic? refusal = result.Diagnostics.FirstOrDefault(each => each.Severity == DiagnosticSeverity.Error);
        return refusal is not null
            ? throw new InvalidOperationException($"The generator refused the model: {refusal}")
            : result.GeneratedSources.Single().SourceText.Length;
    }
}
