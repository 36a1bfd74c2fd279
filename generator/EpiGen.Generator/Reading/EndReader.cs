namespace EpiGen.Generator.Reading;

/// <summary>An end as an attribute gives it: a compartment's name, with or without subscripts.</summary>
internal sealed class EndReader
{
    readonly ModelGraph model;
    readonly Member owner;
    readonly string text;
    readonly ExpressionSyntax[]? subscripts;

    public EndReader(ModelGraph model, Member owner, string text, Location location)
    {
        (this.model, this.owner, this.text, Location) = (model, owner, text, location);
        int bracket = text.IndexOf('[');
        string name = (bracket < 0 ? text : text.Substring(0, bracket)).Trim().TrimStart('@');
        Compartment = DeclarationReader.Find(model, MemberKind.Compartment, name, location);
        if (bracket >= 0)
        {
            subscripts = SyntaxFactory.ParseExpression("x" + text.Substring(bracket))
                is ElementAccessExpressionSyntax { ContainsDiagnostics: false, Expression: IdentifierNameSyntax } access
                ? [.. access.ArgumentList.Arguments.Select(argument => argument.Expression)]
                : throw Malformed();

            // A mistyped index is reported here, before the member's own index is found to have no axis.
            subscripts.SelectMany(subscript => subscript.DescendantNodesAndSelf()).OfType<IdentifierNameSyntax>()
                .Where(word => PlaceOf(word) < 0 && word.Parent is not MemberAccessExpressionSyntax)
                .ToList().ForEach(word => Constant(word.Identifier.ValueText));
        }

        int rank = Compartment.Axes.Count;
        int given = subscripts?.Length ?? owner.IndexParameters.Count;
        if (subscripts is null ? given > 0 && given < rank : given != rank)
        {
            throw Refusal.WrongRank(location, name, rank, given);
        }
    }

    public Member Compartment { get; }

    public Location Location { get; }

    ExprFactory Factory => model.Factory;

    /// <summary>Notes the axis that this end gives each of the owner's indices, and refuses a second one.</summary>
    public void Assign(Member?[] axes)
    {
        for (int dimension = 0; dimension < Compartment.Axes.Count; dimension++)
        {
            Member axis = Compartment.Axes[dimension];
            int[] used = subscripts is null
                ? [dimension]
                : [.. subscripts[dimension].DescendantNodesAndSelf().Select(PlaceOf)
                    .Where(place => place >= 0).Distinct()];

            // A subscript that combines indices, or scales one, maps between axes on purpose.
            if (used is [int place] && (subscripts is null || IsShift(subscripts[dimension]))
                && (axes[place] ??= axis) != axis)
            {
                throw new Refusal(Rules.WrongAxis, Location,
                    owner.IndexParameters[place].Name, axes[place]!.Name, Compartment.Name, axis.Name);
            }
        }
    }

    /// <summary>The element, once the owner's indices are known.</summary>
    public End Read() => new(
        Compartment,
        subscripts is not null
            ? [.. subscripts.Select((subscript, dimension) => Read(subscript, Compartment.Axes[dimension]))]
        : owner.Indices.Count > 0 ? [.. owner.Indices.Take(Compartment.Axes.Count)]
        : Factory.FreshIndices(Compartment.Axes));

    static bool IsShift(ExpressionSyntax subscript) => !subscript.DescendantNodesAndSelf()
        .Any(node => node.IsKind(SyntaxKind.MultiplyExpression) || node.IsKind(SyntaxKind.DivideExpression));

    int PlaceOf(SyntaxNode node) => node is IdentifierNameSyntax name
        ? owner.IndexParameters.ToList().FindIndex(parameter => parameter.Name == name.Identifier.ValueText)
        : -1;

    Expr Read(ExpressionSyntax syntax, Member axis) => syntax switch
    {
        LiteralExpressionSyntax { Token.Value: int number } => Factory.Integer(number),
        ParenthesizedExpressionSyntax inner => Read(inner.Expression, axis),
        IdentifierNameSyntax name =>
            PlaceOf(name) is >= 0 and int place ? owner.Indices[place] : Constant(name.Identifier.ValueText),
        MemberAccessExpressionSyntax { Expression: IdentifierNameSyntax name, Name.Identifier.ValueText: "Count" } =>
            Factory.Count(DeclarationReader.Find(model, MemberKind.Axis, name.Identifier.ValueText, Location)),
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "^" } fromEnd =>
            Factory.Subtract(Factory.Count(axis), Read(fromEnd.Operand, axis)),
        BinaryExpressionSyntax binary =>
            Combine(binary.OperatorToken.Text, Read(binary.Left, axis), Read(binary.Right, axis)),
        _ => throw Malformed(),
    };

    Expr Combine(string symbol, Expr left, Expr right) => symbol switch
    {
        "+" => Factory.Add(left, right),
        "-" => Factory.Subtract(left, right),
        "*" => Factory.Multiply(left, right),
        "/" or "%" when right.Number > 0 || right.Op == Op.Count =>
            Factory.Arithmetic(symbol == "/" ? Op.Divide : Op.Remainder, left, right),
        _ => throw Malformed(),
    };

    Expr Constant(string name) => model.SymbolNamed(name) switch
    {
        IFieldSymbol { ConstantValue: int number } => Factory.Integer(number),
        null => throw Refusal.Unknown(
            "index", name, Location, owner.IndexParameters.Select(parameter => parameter.Name)),
        _ => throw Malformed(),
    };

    Refusal Malformed() => new(Rules.MalformedEnd, Location, text);
}
