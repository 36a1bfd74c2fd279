using EpiGen.Generator.Checking;
using EpiGen.Generator.Emit;
using EpiGen.Generator.Reading;

namespace EpiGen.Generator;

/// <summary>What is added to the user's project for one model.</summary>
internal sealed record GeneratedFile(string Name, string Text);

/// <summary>Takes one model through the stages: read, check, lower, and then differentiate and emit.</summary>
internal static class ModelCompiler
{
    public static (GeneratedFile? File, ImmutableArray<Diagnostic> Diagnostics) Compile(
        GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        // A class that is marked in two of its parts is compiled for the first.
        if (context.TargetSymbol is not INamedTypeSymbol { Name.Length: > 0 } type
            || type.ModelAttribute() != context.Attributes[0])
        {
            return (null, []);
        }

        Findings findings = new();
        ModelGraph model =
            new(type, context.Attributes[0], context.SemanticModel.Compilation, new ExprFactory(cancellation));
        DeclarationReader declarations = new(model, findings);
        if (!declarations.CanExtend())
        {
            return (null, findings.Diagnostics);
        }

        string? text = null;
        try
        {
            declarations.ReadMembers();
            Bodies bodies = new(model.Compilation);
            new ModelReader(model, bodies, findings).Read();
            ModelChecks.Run(model, bodies, findings);
            text = findings.IsBroken ? null : new ModelEmitter(model).Write(Planner.Build(model));
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // An exception from a generator would take the code and diagnostics of all other models with it.
            findings.Report(Rules.CannotGenerate, type.Locations[0], type.Name, failure switch
            {
                NotSupportedException => failure.Message,
                InsufficientExecutionStackException => "its expressions nest too deeply",
                _ => $"EpiGen failed, which is a fault to report: {failure}",
            });
        }

        return (new(FileName(type), text ?? new ModelEmitter(model).Write(null)), findings.Diagnostics);
    }

    // File names are compared without case, so models that differ only in case are told apart by a hash, FNV-1a.
    static string FileName(INamedTypeSymbol type)
    {
        string name = type.ToDisplayString().Replace("@", "");
        const uint FnvOffsetBasis = 2166136261, FnvPrime = 16777619;
        uint hash = name.Aggregate(FnvOffsetBasis, (sum, letter) => unchecked((sum ^ letter) * FnvPrime));
        return FormattableString.Invariant($"{name}.{hash & 0xFFFF:x4}.g.cs");
    }
}
