namespace EpiGen.Generator.Diagnostics;

/// <summary>What is wrong with one model, each fault once.</summary>
internal sealed class Findings
{
    readonly List<Diagnostic> diagnostics = [];

    public ImmutableArray<Diagnostic> Diagnostics =>
        [.. diagnostics.GroupBy(each => (each.Id, each.Location)).Select(repeats => repeats.First())];

    /// <summary>Whether the equations cannot be generated, for a reason given here or by the C# compiler.</summary>
    public bool IsBroken { get; private set; }

    public void Report(DiagnosticDescriptor rule, Location location, params object[] arguments) =>
        Report(Diagnostic.Create(rule, location, arguments));

    /// <summary>Reports a piece of source, whose text is the first argument of the message.</summary>
    public void Report(DiagnosticDescriptor rule, SyntaxNode syntax, params object[] arguments) =>
        Report(rule, syntax.GetLocation(), [Refusal.Quote(syntax), .. arguments]);

    public void Report(Refusal refusal)
    {
        IsBroken = true;
        if (refusal.Diagnostic is { } diagnostic)
        {
            Report(diagnostic);
        }
    }

    void Report(Diagnostic diagnostic)
    {
        IsBroken |= diagnostic.Severity == DiagnosticSeverity.Error;
        diagnostics.Add(diagnostic);
    }

    /// <summary>Runs one step of reading, and says whether it went through.</summary>
    public bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Refusal refusal)
        {
            Report(refusal);
            return false;
        }
    }
}
