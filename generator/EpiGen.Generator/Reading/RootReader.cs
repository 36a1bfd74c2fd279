using EpiGen.Generator.Expressions;

namespace EpiGen.Generator.Reading;

/// <summary>Reads the members that attributes mark or name, at the indices that their roles give them.</summary>
internal sealed class RootReader(ModelGraph model, Bodies bodies)
{
    readonly ExpressionReader expressions = new(model, bodies);

    /// <summary>Fills in the axes that the ends left open, from the arrays that the body subscripts.</summary>
    public Member[] InferAxes(Member member, Member?[] axes)
    {
        Expr[] indices = model.Factory.FreshIndices(axes);
        Dictionary<Expr, Member> used = axes.Contains(null) ? expressions.AxesUsedBy(member.Symbol, indices) : [];
        Member? onlyAxis = model.OfKind(MemberKind.Axis).ToArray() is [var only] ? only : null;
        return [.. member.IndexParameters.Select((index, place) => axes[place] ?? used.GetOrNull(indices[place])
            ?? onlyAxis ?? throw new Refusal(Rules.IndexWithoutAxis, index.Locations[0], index.Name))];
    }

    public Term ReadBody(Member member) => member.Kind switch
    {
        MemberKind.Sojourn => ReadConstant(member.Symbol, member.Indices, $"The sojourn '{member.Name}'"),
        MemberKind.InitialAges => ReadConstant(member.Symbol, member.Indices, $"The initial ages '{member.Name}'"),
        _ => expressions.ReadMember(member.Symbol, member.Indices),
    };

    /// <summary>A share: a number, an array over the channel's axes, or a method of its indices.</summary>
    public Term ReadShare(ISymbol share, Channel channel)
    {
        Location location = channel.Attribute.Location("Share");
        IArrayTypeSymbol? array = share.ValueType() as IArrayTypeSymbol;
        if ((array?.ElementType ?? share.ValueType()).Sort() != Sort.Real
            || (array is not null && share is IMethodSymbol))
        {
            throw new Refusal(
                Rules.WrongType, location, share.Name, "a share", "a double, or an array of them over the flow's axes");
        }

        Expr[] indices = IndicesFor(share, array?.Rank, channel, location);
        Term whole = expressions.ReadMember(share, array is null ? indices : []);
        return array is null ? whole
            : whole with { Value = expressions.Elements.Element(whole.Value, indices, Sort.Real, whole.Operation) };
    }

    /// <summary>The times of a pulse: a number or a list, which a method may give for each index.</summary>
    public Term ReadTimes(ISymbol times, Channel channel)
    {
        Location location = channel.Attribute.Location("At");
        if (times.ValueType() is not ({ SpecialType: SpecialType.System_Double or SpecialType.System_Int32 }
            or IArrayTypeSymbol { Rank: 1, ElementType.SpecialType: SpecialType.System_Double }))
        {
            throw new Refusal(Rules.WrongType, location, times.Name, "the times of a pulse", "a double or a double[]");
        }

        Term term = ReadConstant(times, IndicesFor(times, null, channel, location), $"The times '{times.Name}'");
        return term.Value.Sort == Sort.Integer ? term with { Value = model.Factory.ToReal(term.Value) } : term;
    }

    // An array with axes takes the channel's index over each; anything else takes the indices in order.
    Expr[] IndicesFor(ISymbol symbol, int? rank, Channel channel, Location location)
    {
        IMethodSymbol? method = symbol as IMethodSymbol;
        int count = rank ?? method?.Parameters.Length ?? 0;
        if (method is not null && (method.Arity > 0
            || method.Parameters.Any(p => p.Type.Sort() != Sort.Integer || p.RefKind != RefKind.None)))
        {
            throw new Refusal(Rules.WrongType, location, symbol.Name, "named by a flow",
                "a property, or a method with only int parameters");
        }

        if (count > channel.Indices.Length)
        {
            throw Refusal.WrongRank(location, symbol.Name, count, channel.Indices.Length);
        }

        if (model.MemberOf(symbol) is not { IsInput: true, Axes: [_, ..] axes })
        {
            return [.. channel.Indices.Take(count)];
        }

        List<Expr> chosen = [];
        foreach (Member axis in axes)
        {
            Expr[] left = [.. channel.Indices.Except(chosen)];
            chosen.Add(left.FirstOrDefault(index => index.Index.Axis == axis) ?? throw new Refusal(
                Rules.WrongAxis, location, "the flow", left[0].Index.Axis!.Name, symbol.Name, axis.Name));
        }

        return [.. chosen];
    }

    Term ReadConstant(ISymbol symbol, IReadOnlyList<Expr> indices, string what)
    {
        var usage = model.MemberOf(symbol) is { IsInput: true } ? null : new CodeUsage(model, bodies).Add(symbol);
        if ((usage?.State ?? usage?.Clock) is { } site)
        {
            string cause = usage!.State is null ? "the clock" : "the state";
            throw new Refusal(Rules.MustBeConstant, site.Syntax.GetLocation(), what, cause);
        }

        Term term = expressions.ReadMember(symbol, indices);
        term.Value.RequireConstant(symbol.Locations[0], what, Depends.Age);
        return term;
    }
}
