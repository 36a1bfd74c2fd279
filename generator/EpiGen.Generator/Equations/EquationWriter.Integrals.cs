namespace EpiGen.Generator.Equations;

// The integrals over the past: timed compartments, the flows out of them, and histories.
internal sealed partial class EquationWriter
{
    readonly HashSet<Member> weighted;
    readonly Dictionary<Expr, Symbol> waits = [];

    bool IsTimed(Member compartment) =>
        weighted.Contains(compartment) || departures[compartment].Any(move => move.IsClock);

    static Formula Limits(Formula from, Formula to) => (from.Text, to.Text) switch
    {
        ("0", "t") => new("₀ᵗ", "_0^t"),
        ("s", "t") => new("ₛᵗ", "_s^t"),
        _ => Formula.Of(from.Text == "0" ? "₀^{1}" : "_{0}^{1}", "_<{0}>^<{1}>", Binding.Atom, from, to),
    };

    /// <summary>A function of age, added up over all who have entered an element: at the start, and since.</summary>
    Formula OverAges(Member compartment, Place[] element, View view, Func<View, Formula> kernel)
    {
        Formula initial = Element(notation[compartment.Name], element).Apply(Formula.Zero);
        Formula first = InitialAges(compartment, element) is { } density
            ? Formula.Integral(Limits(Formula.Zero, Notation.Number(double.PositiveInfinity)),
                density * kernel(view with { Age = age + now })
                    / Staying(compartment, element, view with { Age = age }), age)
            : kernel(view with { Age = now });
        Formula entering = Entering(compartment, element, view with { Time = then });
        Formula later = entering * kernel(view with { Age = now - then }) * Spared(compartment, element, view, then);
        return initial * first * Spared(compartment, element, view, Formula.Zero)
            + (entering == Formula.Zero ? Formula.Zero : Formula.Integral(Limits(Formula.Zero, now), later, then));
    }

    Formula Entering(Member compartment, Place[] element, View view)
    {
        Formula Total(Place[] of, View at) => Formula.Sum(arrivals[compartment].Select(move =>
            Meet(move, move.To!, of, at).Total(inner => move.IsPulse ? Impulses(move, inner) : Flux(move, inner))));

        if (arrivals[compartment].Count() <= 1 && !arrivals[compartment].Any(move => move.IsPulse))
        {
            return Total(element, view);
        }

        Symbol symbol = new Symbol("B").Of(notation[compartment.Name]);
        (Place[] any, View own) = AnyElement(compartment);
        Require(definitions, symbol, () => Element(symbol, any).Is("=", Total(any, own)));
        return view.When(Element(symbol, element));
    }

    Formula Impulses(Move pulse, View view) => Formula.SumOver(IsAt(moment, pulse, view),
        Flux(pulse, view with { Time = JustBefore }) * Dirac.Apply(now - moment));

    static Formula Dirac => Notation.Words("Dirac", "operatorname");

    Formula JustBefore => Formula.Of("{0}⁻", "{0}^-", Binding.Atom, moment);

    /// <summary>The chance that no clock has run out by the view's age.</summary>
    Formula Staying(Member compartment, Place[] element, View view, Move? except = null) => Formula.Product(
        departures[compartment].Where(move => move.IsClock && move.Split[0] != except?.Split[0]).Select(clock =>
            Meet(clock, clock.From!, element, view) is { Conditions: { } conditions } meeting
                ? meeting.Unsolved.Aggregate(
                    Survival(clock.Member.Body!.Value, meeting.View).Apply(view.Age)
                        .To(conditions.Count == 0 ? Formula.One : Formula.Indicator(All(conditions))),
                    (inner, index) => Formula.ProductOver(index, inner))
                : Formula.One));

    /// <summary>The chance of escaping the rates, flows and pulses, which take all ages evenly, since a time.</summary>
    Formula Spared(Member compartment, Place[] element, View view, Formula since)
    {
        Move[] losses = [.. departures[compartment].Where(move => !move.IsClock)];
        Formula Loss(Place[] of, View at) => Formula.Sum(losses.Where(move => !move.IsPulse).Select(move =>
            Meet(move, move.From!, of, at).Total(inner => move.Member.Kind == MemberKind.Rate
                ? PerHead(move, inner)
                : Flux(move, inner) / Size(move.From!, inner))));

        if (losses.All(move =>
            move.Member.Kind == MemberKind.Rate && move.Member.Roots().All(root => root.Value.IsConstant)))
        {
            return losses.Length == 0 ? Formula.One : Formula.Exp(-(Loss(element, view) * (now - since)));
        }

        Symbol symbol = new Symbol("D").Of(notation[compartment.Name]);
        Require(definitions, symbol, () =>
        {
            (Place[] any, View at) = AnyElement(compartment);
            Formula loss = Loss(any, at with { Time = between });
            return Element(symbol, any).Apply(then, now).Is("=", Formula.Product(losses.Where(move => move.IsPulse)
                .Select(pulse => SparedBy(pulse, Meet(pulse, pulse.From!, any, at with { Time = JustBefore })))
                .Prepend(loss == Formula.Zero
                    ? Formula.One
                    : Formula.Exp(-Formula.Integral(Limits(then, now), loss, between)))));
        });
        return Element(symbol, element).Apply(since, now);
    }

    Formula SparedBy(Move pulse, Meeting meeting) => meeting.Unsolved.Aggregate(
        Formula.ProductOver(
            Formula.Join(", ",
                [IsAt(moment, pulse, meeting.View), Formula.Join(" ", [then, "<", moment, AtMost, now])]),
            Formula.One - (meeting with { Unsolved = [] }).Total(at => Flux(pulse, at) / Size(pulse.From!, at))),
        (inner, index) => Formula.ProductOver(index, inner));

    Formula? InitialAges(Member compartment, Place[] element)
    {
        Symbol symbol = new Symbol(new("φ", @"\varphi")).Of(notation[compartment.Name]);
        (Member Shape, End Of)[] shapes = [.. model.InitialAges.Where(given => given.Of.Compartment == compartment)];
        foreach ((Member shape, End of) in shapes)
        {
            View view = Over(model.Factory.IndicesIn(ExprFactory.FreeIn(of.Subscripts)), present);
            Require(legend, of, () =>
                Element(symbol, of.Subscripts, view).Apply(age)
                    .Is(new("∝", @"\propto"), Write(shape.Body!.Value, view)));
        }

        if (shapes.Length > 0 && !shapes.Any(given => given.Of.Subscripts.All(subscript => subscript.Op == Op.Index)))
        {
            Require(legend, symbol, () => Formula.Of("{0} otherwise", @"{0} \text< otherwise>", Binding.Relation,
                Element(symbol, AnyElement(compartment).Element).Apply(age).Is("=", Dirac.Apply(age))));
        }

        return shapes.Length == 0 ? null : Element(symbol, element).Apply(age);
    }

    /// <summary>How many a sojourn lets out per time, before any shares.</summary>
    Formula Exit(Move clock, View view)
    {
        (Member member, End from) = (clock.Member, clock.From!);
        Expr[] indices = IndicesAtSource(member, clock.Split);
        Symbol symbol = notation[member.Name];
        symbol = member.Channels.Count == clock.Split.Length
            ? symbol
            : new Symbol(symbol.Stem).Of(new(Size(from, Over(indices, present))));
        Require(definitions, (member, from), () =>
        {
            View own = Over(indices, present);
            Place[] element = [.. from.Subscripts.Select(subscript => PlaceOf(subscript, own))];
            Expr wait = member.Body!.Value;

            // Where the member sets several clocks on one element, its own factor is divided out of their product.
            bool isAlone = (ExprFactory.FreeIn(indices) & ~ExprFactory.FreeIn(from.Subscripts)) == 0;
            return Element(symbol, indices, own).Apply(now).Is("=", OverAges(from.Compartment, element, own, at =>
                Density(wait, own).Apply(at.Age) * Staying(from.Compartment, element, at, isAlone ? clock : null)
                    / (isAlone ? Formula.One : Survival(wait, own).Apply(at.Age))));
        });
        return view.When(Element(symbol, indices, view));
    }

    Formula Weighted(Expr node, View view)
    {
        Place[] element = [.. node[0].Args.Select(subscript => PlaceOf(subscript, view))];
        return OverAges(node[0].Member, element, view, at => Write(node[1], at) * Staying(node[0].Member, element, at));
    }

    Formula Delayed(Expr node, View view)
    {
        if (node[1] is { Tag: Code { Source: "Fixed", Method: null }, Args: [var length] })
        {
            Formula lag = Write(length, view);
            return Formula.Cases([(Write(node[0], view with { Time = now - lag }), now.Is(AtLeast, lag))],
                Write(node[2], view));
        }

        return (node[2].Number == 0 ? Formula.Zero : Write(node[2], view) * Survival(node[1], view).Apply(now))
            + Formula.Integral(Limits(Formula.Zero, now),
                Write(node[0], view with { Time = then }) * Density(node[1], view).Apply(now - then), then);
    }

    Formula Survival(Expr sojourn, View view) => OfWait("P", sojourn, view, own =>
        new Formula("Pr", @"\Pr").Apply(Write(sojourn, own).Is(">", age)));

    Formula Density(Expr sojourn, View view) => OfWait("f", sojourn, view, own =>
        -Formula.Of("d{0}/d{1}", @"\frac<d{0}><d{1}>", Binding.Product, Survival(sojourn, own).Apply(age), age));

    // A wait is known by its parameter, or else by the member that makes it.
    Formula OfWait(string letter, Expr sojourn, View view, Func<View, Formula> meaning)
    {
        bool isElement = sojourn is { Op: Op.Element, Args: [{ Op: Op.Parameter }, ..] };
        Expr[] free = model.Factory.IndicesIn(sojourn.Free);
        Expr[] subscripts = isElement ? [.. sojourn.Args.Skip(1)] : free;
        if (!waits.TryGetValue(sojourn, out Symbol? name))
        {
            waits[sojourn] = name = sojourn.Op == Op.Parameter ? SymbolOf(sojourn, view)
                : isElement ? SymbolOf(sojourn[0], view)
                : sojourn.Name is { Length: > 0 } given && mentioned.Add(given) ? notation[given]
                : notation.Fresh("W");
        }

        Symbol symbol = new Symbol(letter).Of(name);
        View own = Over(free, present);
        Formula subject = Element(symbol, subscripts, own);
        Require(legend, subject, () => subject.Apply(age).Is("=", meaning(own)));
        return Element(symbol, subscripts, view);
    }
}
