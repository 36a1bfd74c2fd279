namespace EpiGen.Generator.Reading;

// Where reading starts: the members that attributes mark or name.
internal sealed partial class ExpressionReader
{
    /// <summary>
    /// Fills in the axes that the ends left open, from the arrays that the body applies the indices to.
    /// </summary>
    public Member[] InferAxes(Member member, Member?[] axes)
    {
        Expr[] indices = factory.FreshIndices(axes);
        if (axes.Contains(null))
        {
            inferredAxes.Clear();
            expansions.Clear();
            ReadAt(member.Symbol, indices);
        }

        Member[] all = [.. model.OfKind(MemberKind.Axis)];
        return [.. axes.Select((axis, place) => axis
            ?? (inferredAxes.TryGetValue(indices[place], out Member? used) ? used : null)
            ?? (all is [var only] ? only : throw new Refusal(
                Rules.IndexWithoutAxis, member.IndexParameters[place].Locations[0],
                    member.IndexParameters[place].Name)))];
    }

    public Term ReadBody(Member member)
    {
        if (member.Kind is not (MemberKind.Sojourn or MemberKind.InitialAges))
        {
            return ReadAt(member.Symbol, member.Indices);
        }

        bool isSojourn = member.Kind == MemberKind.Sojourn;
        return ReadConstant(member.Symbol, member.Indices, isSojourn
            ? $"The sojourn '{member.Name}'"
            : $"The initial ages '{member.Name}'");
    }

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
        Term whole = ReadAt(share, array is null ? indices : []);
        return array is null ? whole : whole with { Value = Element(whole.Value, indices, Sort.Real, whole.Operation) };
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
        return term.Value.Sort == Sort.Integer ? term with { Value = factory.ToReal(term.Value) } : term;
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
            throw new Refusal(Rules.WrongRank, location, symbol.Name,
                DeclarationReader.Plural(count, "axis", "axes"),
                    DeclarationReader.Plural(channel.Indices.Length, "index", "indices"));
        }

        List<Expr> chosen = [];
        foreach (Member axis in model.MemberOf(symbol) is { IsInput: true } member ? member.Axes : [])
        {
            Expr[] left = [.. channel.Indices.Except(chosen)];
            chosen.Add(left.FirstOrDefault(index => index.Index.Axis == axis)
                ?? throw new Refusal(
                    Rules.WrongAxis, location, "the flow", left[0].Index.Axis!.Name, symbol.Name, axis.Name));
        }

        return chosen.Count > 0 ? [.. chosen] : [.. channel.Indices.Take(count)];
    }

    Term ReadConstant(ISymbol symbol, IReadOnlyList<Expr> indices, string what)
    {
        Usage usage = model.MemberOf(symbol) is { IsInput: true }
            ? new(model, bodies)
            : new Usage(model, bodies).Add(symbol);
        if ((usage.State ?? usage.Clock) is { } site)
        {
            throw new Refusal(Rules.MustBeConstant, site.Syntax.GetLocation(), what, usage.State is null
                ? "the clock"
                : "the state");
        }

        Term term = ReadAt(symbol, indices);
        RequireConstant(term.Value, symbol.Locations[0], what, Depends.Age);
        return term;
    }

    // The int parameters take the indices, and a double parameter is the age.
    Term ReadAt(ISymbol symbol, IReadOnlyList<Expr> indices)
    {
        Queue<Expr> unused = new(indices);
        Expr? instance = symbol.IsStatic ? null : factory.Model;
        Term root = Record(null, symbol, () => symbol is IMethodSymbol method
            ? Call(method, instance, [.. method.Parameters
                .Select(p => p.Type.Sort() == Sort.Integer ? unused.Dequeue() : factory.Age)], null, null)
            : ValueOf(symbol, instance, null, null));
        parts.Clear();
        return root.Parts is [var body] && body.Value == root.Value ? body : root;
    }
}
