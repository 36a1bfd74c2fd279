namespace EpiGen.Generator;

/// <summary>Adds its equations and typed results to each <c>[Model]</c> class.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ModelGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // A model may call helpers in any file, so it is read again after each edit. Only a changed text is added anew.
        IncrementalValuesProvider<(GeneratedFile? File, ImmutableArray<Diagnostic> Diagnostics)> models =
            context.SyntaxProvider.ForAttributeWithMetadataName("EpiGen.ModelAttribute", (node, _) =>
                node is TypeDeclarationSyntax, ModelCompiler.Compile);

        context.RegisterSourceOutput(
            models.Select((model, _) => model.File).Where(file => file is not null).WithTrackingName("Files"),
            (output, file) => output.AddSource(file!.Name, file.Text));
        context.RegisterSourceOutput(
            models.SelectMany((model, _) => model.Diagnostics),
            (output, diagnostic) => output.ReportDiagnostic(diagnostic));
    }
}
