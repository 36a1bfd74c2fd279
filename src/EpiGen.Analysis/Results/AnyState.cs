namespace EpiGen;

/// <summary>The state type of a model whose class is not known, as on the command line.</summary>
internal readonly struct AnyState : IModelState<AnyState>
{
    public static AnyState Create(StateView view) => default;
}
