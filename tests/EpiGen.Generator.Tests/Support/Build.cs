using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EpiGen.Generator.Tests;

/// <summary>A user's project, compiled in memory with the generator.</summary>
internal sealed class Build
{
    public const string Usings = "global using System; global using System.Linq; global using EpiGen;";

    public static readonly MetadataReference[] References =
    [
        .. Basic.Reference.Assemblies.Net100.References.All,
        MetadataReference.CreateFromFile(typeof(ModelAttribute).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(FitOptions).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(ModelApp).Assembly.Location),
    ];

    public Build(params string[] sources)
        : this(CSharpGeneratorDriver.Create([new ModelGenerator().AsSourceGenerator()],
            driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true)),
            CSharpCompilation.Create("Project", sources.Append(Usings).Select(Parse), References,
                new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable)))
    {
    }

    Build(GeneratorDriver driver, Compilation input)
    {
        Input = input;
        Driver = driver.RunGeneratorsAndUpdateCompilation(input, out Compilation output, out var diagnostics);
        (Output, Diagnostics) = (output, diagnostics);
    }

    public GeneratorDriver Driver { get; }

    public Compilation Input { get; }

    public Compilation Output { get; }

    /// <summary>What the generator reported.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; }

    public IEnumerable<Diagnostic> CompilerErrors =>
        Output.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);

    public string[] Files => [.. Driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString())];

    public static string GallerySource(string model) =>
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "GallerySources", model + ".cs"));

    /// <summary>The next build, after one file has been given a new text.</summary>
    public Build Edit(int file, string text) =>
        new(Driver, Input.ReplaceSyntaxTree(Input.SyntaxTrees.ElementAt(file), Parse(text)));

    /// <summary>The same project as a program, which may have top-level statements.</summary>
    public Build AsProgram() =>
        new(Driver, Input.WithOptions(Input.Options.WithOutputKind(OutputKind.ConsoleApplication)));

    /// <summary>A new instance of each model, from the compiled project.</summary>
    public IModel[] Load()
    {
        Assert.DoesNotContain(Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        using MemoryStream image = new();
        Assert.DoesNotContain(Output.Emit(image).Diagnostics, found => found.Severity == DiagnosticSeverity.Error);
        return [.. Assembly.Load(image.ToArray()).GetTypes().Where(type => type.IsAssignableTo(typeof(IModel)))
            .Select(type => (IModel)Activator.CreateInstance(type)!)];
    }

    static SyntaxTree Parse(string text) => CSharpSyntaxTree.ParseText(text);
}
