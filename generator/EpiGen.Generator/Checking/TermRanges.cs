namespace EpiGen.Generator.Checking;

/// <summary>Bounds every term of a model, from sizes not being negative and from each Min and Max.</summary>
internal sealed class TermRanges(ModelGraph model, Defaults defaults)
{
    static readonly Interval AtLeastOne = new(1, double.PositiveInfinity);

    Dictionary<Expr, Interval>? known;

    public Interval this[Term term] => (known ??= model.Nodes().Fold<Interval>(Bound))[term.Value];

    Interval Bound(Expr node, Interval[] x) => node.Op switch
    {
        Op.Number => Interval.Around(node.Number!.Value),
        Op.Parameter when model.MemberOf((ISymbol)node.Tag!) is { } parameter =>
            Defaults.IsFixed(parameter) && defaults.Of(parameter).Number() is { } value
                ? Interval.Around(value)
                : Interval.Around(parameter.Min ?? double.NegativeInfinity, parameter.Max ?? double.PositiveInfinity),
        Op.Compartment or Op.Index or Op.Age => Interval.NotNegative,
        Op.Count => AtLeastOne,
        Op.Element or Op.ToReal => x[0],
        Op.Negate => -x[0],
        Op.Add => x[0] + x[1],
        Op.Subtract => x[0] + -x[1],
        Op.Multiply or Op.Weighted => x[0] * x[1],
        Op.Divide when node.Sort == Sort.Real => x[0] * x[1].Reciprocal,
        Op.Sum => x[0] * AtLeastOne,
        Op.Conditional => Interval.Around(x[1].Low, x[1].High, x[2].Low, x[2].High),
        Op.Delayed => Interval.Around(0, x[0].Low, x[0].High, x[2].Low, x[2].High),
        Op.Call => node.Function.Range(x),
        _ => Interval.Any,
    };
}
