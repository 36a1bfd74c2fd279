namespace EpiGen.Generator.Expressions;

/// <summary>Reads patterns and switch expressions, which become comparisons.</summary>
internal sealed class PatternReader(
    ModelGraph model, Bodies bodies, IExpressionReader reader, OperatorReader operators, OpaqueCode opaque)
{
    readonly ExprFactory factory = model.Factory;

    public Expr? SwitchExpression(ISwitchExpressionOperation choice, Scope scope)
    {
        Expr value = reader.Read(choice.Value, scope);
        (Expr When, Expr Value)[] arms =
        [
            .. choice.Arms.Select(arm =>
                (Arm(value, choice.Value.Type, arm.Pattern, arm.Guard, scope), reader.Read(arm.Value, scope))),
        ];

        // The last arm of a switch that covers every case needs no test.
        Expr? last = choice.IsExhaustive ? arms[^1].Value : operators.Throw(choice.Type);
        return last is null ? null : Enumerable.Reverse(arms)
            .Aggregate(last, (rest, arm) => operators.Choose(choice, arm.When, arm.Value, rest));
    }

    public Expr Arm(Expr value, ITypeSymbol? type, IPatternOperation pattern, IOperation? guard, Scope scope) =>
        factory.And(Match(value, type, pattern, scope) ?? throw Refusals.NotDifferentiable(pattern),
            guard is null ? factory.True : reader.Read(guard, scope));

    public Expr? Match(Expr value, ITypeSymbol? type, IPatternOperation pattern, Scope scope)
    {
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return factory.True;
            case IDeclarationPatternOperation declaration when declaration.MatchesNull
                || (value.Sort != Sort.Other && type.Is(declaration.MatchedType)):
                if (declaration.DeclaredSymbol is { } variable)
                {
                    scope.Values[variable] = value;
                }

                return factory.True;
            case IConstantPatternOperation constant:
                return MatchConstant(value, type, constant.Value, scope);
            case IRelationalPatternOperation relation when value.Sort != Sort.Other:
                return operators.Binary(relation.OperatorKind, value, reader.Read(relation.Value, scope), pattern);
            case INegatedPatternOperation negated:
                return Match(value, type, negated.Pattern, scope) is { } inner ? factory.Not(inner) : null;
            case IBinaryPatternOperation both:
                return Match(value, type, both.LeftPattern, scope) is { } left
                    && Match(value, type, both.RightPattern, scope) is { } right
                    ? operators.Binary(both.OperatorKind, left, right, pattern)
                    : null;
            case IRecursivePatternOperation { PropertySubpatterns: [], DeclaredSymbol: null } tuple
                when value.Op == Op.Tuple:
                Expr?[] matches = [.. tuple.DeconstructionSubpatterns
                    .Select((part, place) => Match(value[place], part.InputType, part, scope))];
                return matches.Contains(null) ? null : matches.Aggregate(factory.True, factory.And!);
            case IDeclarationPatternOperation
                or IRecursivePatternOperation { PropertySubpatterns: [], DeconstructionSubpatterns: [] }
                when !value.ReadsState && type is not null && model.CanReach(pattern.NarrowedType):
                return MatchType(value, pattern, scope);
            default:
                return value.ReadsState || pattern.DescendantsAndSelf().Any(part => DeclaredBy(part) is not null)
                    ? null
                    : TestAsWritten(value, pattern);
        }
    }

    public Expr MatchConstant(Expr value, ITypeSymbol? type, IOperation constant, Scope scope) =>
        type.Sort() != Sort.Other
        && operators.Binary(BinaryOperatorKind.Equals, value, reader.Read(constant, scope), constant) is { } equality
            ? equality
            : TestAsWritten(value, constant);

    static ISymbol? DeclaredBy(IOperation pattern) =>
        (pattern as IDeclarationPatternOperation)?.DeclaredSymbol
            ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol;

    // Such as `Cap is { } cap` on a double?.
    Expr MatchType(Expr value, IPatternOperation pattern, Scope scope)
    {
        string type = pattern.NarrowedType.FullName();
        if (DeclaredBy(pattern) is { } variable)
        {
            scope.Values[variable] = opaque.Node(new($"(({type}){{0}})", type), pattern.NarrowedType, [value], pattern);
        }

        return Test(value, type, pattern);
    }

    Expr TestAsWritten(Expr value, IOperation pattern) =>
        Test(value, new CodeRewriter(model, bodies, "this", isOnModel: false).Rewrite(pattern.Syntax), pattern);

    Expr Test(Expr value, string pattern, IOperation site)
    {
        Code test =
            new($"({{0}} is {Code.Verbatim(pattern)})", "bool") { CanFail = false, Source = $"is {site.Syntax}" };
        return opaque.Node(test, model.Compilation.GetSpecialType(SpecialType.System_Boolean), [value], site);
    }
}
