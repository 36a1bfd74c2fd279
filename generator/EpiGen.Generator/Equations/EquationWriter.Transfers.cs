namespace EpiGen.Generator.Equations;

// What enters and leaves each element of a compartment.
internal sealed partial class EquationWriter
{
    readonly ILookup<Member, Move> arrivals, departures;

    /// <summary>One channel of a transfer, or all the channels that split one source's leavers.</summary>
    sealed record Move(Member Member, Channel[] Split, Channel? Only, Expr[] Indices)
    {
        public End? From => Split[0].From;

        public End? To => Only?.To;

        public bool IsPulse => Member.Kind == MemberKind.Pulse;

        public bool IsClock => Member.Kind == MemberKind.Sojourn;
    }

    /// <summary>A move as one element meets it.</summary>
    /// <param name="View">The values of the move's indices.</param>
    /// <param name="Unsolved">The indices that the element leaves open.</param>
    /// <param name="Conditions">What must hold for the move to touch the element; null if it never does.</param>
    sealed record Meeting(View View, Formula[] Unsolved, List<Formula>? Conditions)
    {
        public Formula Total(Func<View, Formula> term) =>
            Conditions is null ? Formula.Zero : Enumerable.Reverse(Unsolved).Aggregate(
            Conditions.Count == 0 ? term(View) : Formula.Indicator(All(Conditions)) * term(View),
            (inner, index) => Formula.SumOver(index, inner));
    }

    static IEnumerable<Channel[]> Splits(Member member) =>
        member.Channels.GroupBy(channel => channel.From).Select(split => split.ToArray());

    static IEnumerable<Move> MovesOf(Member member) =>
        Splits(member).SelectMany(split => split.Select(channel => new Move(member, split, channel, channel.Indices)));

    // Shares add up to 1, so they leave as one term unless an end may be missing.
    IEnumerable<Move> DeparturesOf(Member member) => Splits(member).Where(split => split[0].From is not null)
        .SelectMany(split => member.Kind == MemberKind.Sojourn || split.All(channel => channel.Exists.Number == 1)
            ? [new Move(member, split, null, IndicesAtSource(member, split))]
            : split.Select(channel => new Move(member, split, channel, channel.Indices)));

    Expr[] IndicesAtSource(Member member, Channel[] split) => member.Indices.Count > 0
        ? [.. member.Indices]
        : model.Factory.IndicesIn(ExprFactory.FreeIn(split[0].From?.Subscripts ?? []));

    Formula Balance(Member compartment)
    {
        (Place[] element, View view) = AnyElement(compartment);
        Formula size = Element(notation[compartment.Name], element);
        return IsTimed(compartment)
            ? size.Apply(now).Is("=", OverAges(compartment, element, view, at => Staying(compartment, element, at)))
            : Formula.Of("d{0}/d{1}", @"\frac<d{0}><d{1}>", Binding.Atom, size, now)
                .Is("=", Change(compartment, element, view, move => !move.IsPulse));
    }

    Formula Change(Member compartment, Place[] element, View view, Func<Move, bool> counts) => Formula.Sum(
    [
        .. arrivals[compartment].Where(counts)
            .Select(move => Meet(move, move.To!, element, view).Total(at => Flux(move, at))),
        .. departures[compartment].Where(counts)
            .Select(move => -Meet(move, move.From!, element, view).Total(at => Flux(move, at))),
    ]);

    // The integral equation of a timed compartment has its pulses in it.
    IEnumerable<Formula> Jumps(Member compartment)
    {
        (Place[] element, View view) = AnyElement(compartment);
        Formula jump = Formula.Of("Δ{0}", @"\Delta {0}", Binding.Atom, Element(notation[compartment.Name], element));
        return IsTimed(compartment) ? [] : arrivals[compartment].Select(move => Line(move, move.To!, Formula.One))
            .Concat(departures[compartment].Select(move => Line(move, move.From!, -Formula.One))).OfType<Formula>();

        Formula? Line(Move move, End end, Formula sign)
        {
            if (!move.IsPulse)
            {
                return null;
            }

            Meeting meeting = Meet(move, end, element, view);
            Expr times = move.Split[0].Times!.Value;
            return times.Free != 0 && meeting.Unsolved.Length > 0
                ? jump.Is("=", sign * meeting.Total(at => Formula.Indicator(IsAt(now, move, at)) * Flux(move, at)))
                : Formula.Of("{0}  at {1}", @"{0} \quad \text<at > {1}", Binding.Relation,
                    jump.Is("=", sign * meeting.Total(at => Flux(move, at))), IsAt(now, move, meeting.View));
        }
    }

    Formula IsAt(Formula time, Move pulse, View view) => pulse.Split[0].Times!.Value is var times
        && times.Sort == Sort.Real ? time.Is("=", Write(times, view)) : time.Is(In, Write(times, view));

    /// <summary>The individuals per time, or per pulse, that a move carries.</summary>
    Formula Flux(Move move, View view) => move.Member.Kind switch
    {
        MemberKind.Sojourn => Share(move, view) * Exit(move, view),
        MemberKind.Rate => PerHead(move, view) * Size(move.From!, view),
        _ => Share(move, view) * Write(move.Member.Body!.Value, view),
    };

    Formula PerHead(Move move, View view) => Share(move, view) * Write(move.Member.Body!.Value, view);

    Formula Size(End end, View view) => view.When(Element(notation[end.Compartment.Name], end.Subscripts, view));

    Formula Share(Move move, View view)
    {
        if (move.Only is null || move.Only.Share is not null)
        {
            return move.Only is null ? Formula.One : Write(move.Only.Share!.Value, view);
        }

        Expr[] common = IndicesAtSource(move.Member, move.Split);
        return Formula.Sum(move.Split.Where(other => other.Share is not null)
            .Select(other =>
                -Open(other.Indices.Except(common), other.Exists, view, []).Total(at => Write(other.Share!.Value, at)))
            .Prepend(Formula.One));
    }

    Formula FlowOf(Expr node, View view) => Formula.Sum(MovesOf(node.Member).Where(move => !move.IsPulse).Select(move =>
    {
        View at = node.Args.Select((subscript, dimension) => (move.Indices[dimension], PlaceOf(subscript, view)))
            .Aggregate(view, (bound, pair) => bound.With(pair.Item1, pair.Item2));
        return Open(move.Indices.Skip(node.Args.Length), move.Only!.Exists, at, []).Total(inner => Flux(move, inner));
    }));

    // Solves "end = element" for the move's indices where a subscript is an index plus a constant.
    Meeting Meet(Move move, End end, Place[] element, View view)
    {
        List<Expr> open = [.. move.Indices];
        List<int> unsolved = [];
        List<Formula> conditions = [];
        for (int dimension = 0; dimension < element.Length; dimension++)
        {
            Expr subscript = end.Subscripts[dimension];
            (Expr index, double shift) =
                subscript is { Op: Op.Add or Op.Subtract, Args: [var stem, { Number: { } step }] }
                ? (stem, subscript.Op == Op.Add ? step : -step)
                : (subscript, 0);
            if (!open.Remove(index))
            {
                unsolved.Add(dimension);
                continue;
            }

            view = view.With(index, element[dimension].Plus(-shift));
            if (shift != 0)
            {
                (Formula own, Formula limit) = (element[dimension].Formula, Notation.Number(shift));
                conditions.Add(shift > 0
                    ? own.Is(AtLeast, limit)
                    : own.Is("<", Write(model.Factory.Count(index.Index.Axis!), view) + limit));
            }
        }

        Expr exists = move.Only?.Exists ?? move.Split
            .Select(channel =>
                (channel.Exists.Free & ~ExprFactory.FreeIn(move.Indices)) == 0 ? channel.Exists : model.Factory.True)
            .Aggregate(model.Factory.Or);
        Meeting meeting = Open(open, exists, view, conditions);
        foreach (int dimension in unsolved)
        {
            (Place wanted, Place given) = (element[dimension], PlaceOf(end.Subscripts[dimension], meeting.View));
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

    Meeting Open(IEnumerable<Expr> indices, Expr exists, View view, List<Formula> conditions)
    {
        Expr[] open = [.. indices];
        view = Over(open, view);
        Add(exists);
        return new(view, [.. open.Select(index => view.Places[index.Index].Formula)], conditions);

        void Add(Expr condition)
        {
            if (condition.Op == Op.And)
            {
                Array.ForEach(condition.Args, Add);
            }
            else if (!IsObvious(condition, view))
            {
                conditions.Add(Write(condition, view));
            }
        }
    }

    // What follows from an index lying on its axis goes without saying.
    bool IsObvious(Expr condition, View view) => condition switch
    {
        { Op: Op.Greater, Args: [{ Op: Op.Count } count, var subscript] } =>
            PlaceOf(subscript, view) is { Shift: <= 0 } place && place.Axis == count.Member,
        { Op: Op.AtLeast, Args: [var subscript, { Number: 0 }] } =>
            PlaceOf(subscript, view) is { Shift: >= 0, Axis: not null },
        { Op: Op.Not, Args: [{ Op: Op.Equal, Args: [var left, var right] }] } =>
            (PlaceOf(left, view), PlaceOf(right, view)) is var (one, other) && one.Stem == other.Stem
                && one.Shift != other.Shift,
        _ => condition.Number == 1,
    };
}
