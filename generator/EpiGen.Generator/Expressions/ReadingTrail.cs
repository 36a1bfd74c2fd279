namespace EpiGen.Generator.Expressions;

/// <summary>How reading got to where it is: the calls that are open, and the terms read so far.</summary>
internal sealed class ReadingTrail
{
    /// <summary>The terms that have been read for the term that is being read.</summary>
    public List<Term> Parts { get; private set; } = [];

    public List<ISymbol> Callers { get; } = [];

    /// <summary>The innermost member or local function.</summary>
    public ISymbol Current => Callers.Last(caller => caller.Name.Length > 0);

    public int ThrowsRead { get; set; }

    /// <summary>Notes where a value came from, with the terms that were read on the way as its parts.</summary>
    public Term Record(IOperation? operation, ISymbol? owner, Func<Expr> read)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        List<Term> outer = Parts;
        Parts = [];
        try
        {
            outer.Add(new Term(operation, read(), Parts, owner));
            return outer[^1];
        }
        finally
        {
            Parts = outer;
        }
    }

    public T Within<T>(ISymbol function, Func<T> read)
    {
        Callers.Add(function);
        try
        {
            return read();
        }
        finally
        {
            Callers.RemoveAt(Callers.Count - 1);
        }
    }

    /// <summary>Tells a comparison what messages call it at run time.</summary>
    public Expr Labelled(Expr value, IOperation site) =>
        value.Labelled($"{Refusal.Quote(site.Syntax)} in {Current.Name}");
}
