namespace EpiGen.Generator.Expressions;

/// <summary>Tells whether code depends on the state, without reading it into the graph.</summary>
internal sealed class StateProbe(ModelGraph model, Bodies bodies)
{
    public CodeUsage UsageOf(IOperation operation) => new CodeUsage(model, bodies).Add(operation);

    public CodeUsage UsageOf(ISymbol symbol) => new CodeUsage(model, bodies).Add(symbol);

    public void RequireRepeatable(IOperation operation) => new CodeUsage(model, bodies).Check(operation);

    public bool ReadsState(IOperation operation, Scope scope) => UsageOf(operation).State is not null
        || operation.Variables().Where(scope.Values.ContainsKey).Any(variable => ReadsState(scope.Values[variable]));

    public bool ReadsState(ISymbol symbol, Expr[] arguments) =>
        arguments.Any(ReadsState) || UsageOf(symbol).State is not null;

    public bool ReadsState(Expr value) =>
        value.Tag is Closure closure ? ReadsState(closure.Creation, closure.Scope) : value.ReadsState;
}
