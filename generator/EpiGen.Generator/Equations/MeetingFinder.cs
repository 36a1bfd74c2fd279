namespace EpiGen.Generator.Equations;

/// <summary>A move as one element meets it.</summary>
/// <param name="View">The values of the move's indices.</param>
/// <param name="Unsolved">The indices that the element leaves open.</param>
/// <param name="Conditions">What must hold for the move to touch the element; null if it never does.</param>
internal sealed record Meeting(View View, Formula[] Unsolved, List<Formula>? Conditions)
{
    /// <summary>1 where the conditions hold, else 0.</summary>
    public Formula Indicator => Conditions is [_, ..] ? Formula.Indicator(Formula.All(Conditions)) : Formula.One;

    public Formula Total(Func<View, Formula> term) => Conditions is null ? Formula.Zero : Enumerable.Reverse(Unsolved)
        .Aggregate(Conditions is [] ? term(View) : Indicator * term(View), (sum, index) => Formula.SumOver(index, sum));

    public Formula Product(Formula factor) =>
        Unsolved.Aggregate(factor, (inner, index) => Formula.ProductOver(index, inner));
}

/// <summary>Finds at which of its indices a move touches an element.</summary>
internal sealed class MeetingFinder(ExprFactory factory, ExpressionWriter terms, EquationSheet sheet)
{
    // Solves "end = element" for the move's indices where a subscript is an index plus a constant.
    public Meeting Meet(Move move, End end, Place[] element, View view)
    {
        List<Expr> open = [.. move.Indices];
        List<int> unsolved = [];
        List<Formula> conditions = [];
        for (int dimension = 0; dimension < element.Length; dimension++)
        {
            (Expr index, double shift) = end.Subscripts[dimension].Shift ?? (end.Subscripts[dimension], 0);
            if (!open.Remove(index))
            {
                unsolved.Add(dimension);
                continue;
            }

            view = view.With(index, element[dimension].ShiftedBy(-shift));
            if (shift != 0)
            {
                (Formula own, Formula limit) = (element[dimension].Formula, Literals.Number(shift));
                conditions.Add(shift > 0
                    ? own.Is(Formula.AtLeast, limit)
                    : own.Is("<", terms.Write(factory.Count(index.Index.Axis!), view) + limit));
            }
        }

        Expr exists = move.Only?.Exists ?? move.Split
            .Select(part => (part.Exists.Free & ~ExprFactory.FreeIn(move.Indices)) == 0 ? part.Exists : factory.True)
            .Aggregate(factory.Or);
        Meeting meeting = Open(open, exists, view, conditions);
        foreach (int dimension in unsolved)
        {
            (Place wanted, Place given) = (element[dimension], terms.PlaceOf(end.Subscripts[dimension], meeting.View));
            if (wanted.Stem != given.Stem)
            {
                conditions.Insert(0, wanted.Formula.Is("=", given.Formula));
            }
            else if (wanted.Shift != given.Shift)
            {
                return meeting with { Conditions = null };
            }
        }

        return meeting;
    }

    public Meeting Open(IEnumerable<Expr> indices, Expr exists, View view, List<Formula> conditions)
    {
        Expr[] open = [.. indices];
        view = sheet.Over(open, view);
        conditions.AddRange(
            factory.Conjuncts(exists).Where(part => !IsObvious(part, view)).Select(part => terms.Write(part, view)));
        return new(view, [.. open.Select(index => view.Places[index.Index].Formula)], conditions);
    }

    // What follows from an index lying on its axis goes without saying.
    bool IsObvious(Expr condition, View view) => condition switch
    {
        { Op: Op.Greater, Args: [{ Op: Op.Count } count, var subscript] } =>
            terms.PlaceOf(subscript, view) is { Shift: <= 0 } place && place.Axis == count.Member,
        { Op: Op.AtLeast, Args: [var subscript, { Number: 0 }] } =>
            terms.PlaceOf(subscript, view) is { Shift: >= 0, Axis: not null },
        { Op: Op.Not, Args: [{ Op: Op.Equal, Args: [var left, var right] }] } =>
            (terms.PlaceOf(left, view), terms.PlaceOf(right, view)) is var (one, other)
                && one.Stem == other.Stem && one.Shift != other.Shift,
        _ => condition.Number == 1,
    };
}
