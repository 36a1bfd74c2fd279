namespace EpiGen.Generator.Reading;

/// <summary>Refuses circles among values that run as plain C#, with which set-up would never end.</summary>
internal sealed class DefinitionCycles(Bodies bodies)
{
    readonly HashSet<ISymbol> done = new(SymbolEqualityComparer.Default);

    public void Check(Member member) => Walks.DepthFirst([member.Symbol], done.Add, UsedAtEnd);

    IEnumerable<ISymbol> UsedAtEnd(List<ISymbol> path)
    {
        foreach (IOperation use in bodies.Of(path[^1]).DescendantsAndSelf())
        {
            if (use is (IPropertyReferenceOperation or IInvocationOperation) and { Parent: not INameOfOperation }
                && use.Use() is ({ } used, null or IInstanceReferenceOperation))
            {
                // A circle of methods alone may be a recursion that ends.
                ISymbol[] circle = [.. path.SkipWhile(step => !step.Is(used))];
                yield return circle.Any(step => step is IPropertySymbol { IsIndexer: false })
                    ? throw Refusal.Circular(use.Syntax.GetLocation(), circle.Append(used).Select(step => step.Name))
                    : used;
            }
        }
    }
}
