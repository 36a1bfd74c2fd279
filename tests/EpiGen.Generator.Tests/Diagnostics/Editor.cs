using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Testing;

namespace EpiGen.Generator.Tests;

/// <summary>Holds source to its markup: the generator reports just those spans, and C# reports no error.</summary>
internal static class Editor
{
    const string Usings = Build.Usings + "\n";

    public static Task Shows(string marked) =>
        Run(new CSharpSourceGeneratorTest<ModelGenerator, DefaultVerifier> { TestCode = Usings + marked });

    public static Task Fixes<TFix>(string marked, string mended)
        where TFix : CodeFixProvider, new() =>

        // Fixing all at once looks up diagnostics of analyzers, and these come from a generator.
        Run(new FixTest<TFix>
        {
            TestCode = Usings + marked,
            FixedCode = Usings + mended,
            CodeFixTestBehaviors = CodeFixTestBehaviors.SkipFixAllCheck,
        });

    static Task Run(AnalyzerTest<DefaultVerifier> test)
    {
        test.ReferenceAssemblies = new("net10.0");
        test.TestBehaviors = TestBehaviors.SkipGeneratedSourcesCheck | TestBehaviors.SkipSuppressionCheck
            | TestBehaviors.SkipGeneratedCodeCheck;
        test.TestState.AdditionalReferences.AddRange(Build.References);
        return test.RunAsync(TestContext.Current.CancellationToken);
    }

    sealed class FixTest<TFix> : CSharpCodeFixTest<EmptyDiagnosticAnalyzer, TFix, DefaultVerifier>
        where TFix : CodeFixProvider, new()
    {
        protected override IEnumerable<Type> GetSourceGenerators() => [typeof(ModelGenerator)];
    }
}
