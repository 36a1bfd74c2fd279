namespace EpiGen.Generator.Expressions;

/// <summary>How the reader of one construct has its parts read, whatever they are.</summary>
internal interface IExpressionReader
{
    Expr Read(IOperation expression, Scope scope);

    /// <summary>The value that a body returns.</summary>
    Expr ReadResult(IOperation body, Scope scope);
}
