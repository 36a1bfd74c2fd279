namespace EpiGen.Binding;

/// <summary>Finds the form of a loop that has a small model's equations inlined, on the wide path.</summary>
/// <typeparam name="TLoop">The loop's base class.</typeparam>
internal abstract class FlatChoice<TLoop> : IFlatSolver
    where TLoop : class
{
    Type? chosenFor;
    TLoop? chosen;

    /// <summary>Null where there is no such form.</summary>
    public TLoop? For(ModelSystem system)
    {
        if (VectorPath.IsWide && chosenFor != system.GetType())
        {
            (chosen, chosenFor) = (null, system.GetType());
            system.OfferFlat(this);
        }

        return chosen;
    }

    void IFlatSolver.Take<TFlat>() => chosen = Create<TFlat>();

    protected abstract TLoop Create<TFlat>()
        where TFlat : struct, IFlatEquations;
}
