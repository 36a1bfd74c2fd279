namespace EpiGen.Generator.Equations;

/// <summary>Writes the integrals over the past: timed compartments, the flows out of them, and histories.</summary>
internal sealed class IntegralWriter(ModelGraph model, ExpressionWriter terms, MeetingFinder meetings,
    FluxWriter fluxes, EquationSheet sheet, ILookup<Member?, Move> arrivals, ILookup<Member?, Move> departures)
{
    readonly Notation notation = sheet.Notation;

    public Formula Size(Member compartment, Place[] element, View view) =>
        OverAges(compartment, element, view, at => Staying(compartment, element, at));

    static Formula Limits(Formula from, Formula to) => (from.Text, to.Text) switch
    {
        ("0", "t") => new("₀ᵗ", "_0^t"),
        ("s", "t") => new("ₛᵗ", "_s^t"),
        _ => Formula.Of(from.Text == "0" ? "₀^{1}" : "_{0}^{1}", "_<{0}>^<{1}>", Tightness.Atom, from, to),
    };

    /// <summary>A function of age, added up over all who have entered an element: at the start, and since.</summary>
    Formula OverAges(Member compartment, Place[] element, View view, Func<View, Formula> kernel)
    {
        Formula initial = notation[compartment.Name].On(element).Apply(Formula.Zero);
        Formula first = InitialAges(compartment, element) is { } density
            ? Formula.Integral(Limits(Formula.Zero, Literals.Number(double.PositiveInfinity)),
                density * kernel(view with { Age = sheet.Age + sheet.Now })
                    / Staying(compartment, element, view with { Age = sheet.Age }), sheet.Age)
            : kernel(view with { Age = sheet.Now });
        Formula entering = Entering(compartment, element, view with { Time = sheet.Then });
        Formula later = entering * kernel(view with { Age = sheet.Now - sheet.Then })
            * Spared(compartment, element, view, sheet.Then);
        return initial * first * Spared(compartment, element, view, Formula.Zero)
            + (entering == Formula.Zero ? Formula.Zero : OverPast(later));
    }

    Formula OverPast(Formula integrand) => Formula.Integral(Limits(Formula.Zero, sheet.Now), integrand, sheet.Then);

    Formula Entering(Member compartment, Place[] element, View view)
    {
        Formula Total(Place[] of, View at) => Formula.Sum(arrivals[compartment].Select(move =>
            meetings.Meet(move, move.To!, of, at).Total(inner => Inflow(move, inner))));

        if (arrivals[compartment].Count() <= 1 && !arrivals[compartment].Any(move => move.IsPulse))
        {
            return Total(element, view);
        }

        Symbol symbol = new Symbol("B").Of(notation[compartment.Name]);
        (Place[] any, View own) = sheet.AnyElement(compartment);
        sheet.Define(symbol, () => symbol.On(any).Is("=", Total(any, own)));
        return view.When(symbol.On(element));
    }

    Formula Inflow(Move move, View view) => !move.IsPulse ? fluxes.Flux(move, view) : Formula.SumOver(
        fluxes.IsAt(sheet.Moment, move, view),
        fluxes.Flux(move, view with { Time = JustBefore }) * Dirac.Apply(sheet.Now - sheet.Moment));

    Formula LossPerHead(Move move, View view) => move.Member.Kind == MemberKind.Rate
        ? fluxes.Portion(move, view)
        : fluxes.Flux(move, view) / fluxes.Size(move.From!, view);

    static Formula Dirac => Literals.Words("Dirac", "operatorname");

    Formula JustBefore => Formula.Of("{0}⁻", "{0}^-", Tightness.Atom, sheet.Moment);

    /// <summary>The chance that no clock has run out by the view's age.</summary>
    Formula Staying(Member compartment, Place[] element, View view, Move? except = null) => Formula.Product(
        departures[compartment].Where(move => move.IsClock && move.Split[0] != except?.Split[0]).Select(clock =>
            meetings.Meet(clock, clock.From!, element, view) is { Conditions: not null } met
                ? met.Product(terms.Survival(clock.Member.Body!.Value, met.View).Apply(view.Age).To(met.Indicator))
                : Formula.One));

    /// <summary>The chance of escaping the rates, flows and pulses, which take all ages evenly, since a time.</summary>
    Formula Spared(Member compartment, Place[] element, View view, Formula since)
    {
        Move[] losses = [.. departures[compartment].Where(move => !move.IsClock)];
        Formula Loss(Place[] of, View at) => Formula.Sum(losses.Where(move => !move.IsPulse).Select(move =>
            meetings.Meet(move, move.From!, of, at).Total(inner => LossPerHead(move, inner))));

        if (losses.All(move =>
            move.Member.Kind == MemberKind.Rate && move.Member.Roots().All(root => root.Value.IsConstant)))
        {
            return losses.Length == 0 ? Formula.One : Formula.Exp(-(Loss(element, view) * (sheet.Now - since)));
        }

        Symbol symbol = new Symbol("D").Of(notation[compartment.Name]);
        sheet.Define(symbol, () =>
        {
            (Place[] any, View at) = sheet.AnyElement(compartment);
            Formula loss = Loss(any, at with { Time = sheet.Between });
            IEnumerable<Formula> pulses = losses.Where(move => move.IsPulse)
                .Select(move => SparedBy(move, meetings.Meet(move, move.From!, any, at with { Time = JustBefore })));
            Formula flows = loss == Formula.Zero
                ? Formula.One
                : Formula.Exp(-Formula.Integral(Limits(sheet.Then, sheet.Now), loss, sheet.Between));
            return symbol.On(any).Apply(sheet.Then, sheet.Now).Is("=", Formula.Product([flows, .. pulses]));
        });
        return symbol.On(element).Apply(since, sheet.Now);
    }

    Formula SparedBy(Move pulse, Meeting meeting)
    {
        Formula between = Formula.Join(" ", [sheet.Then, "<", sheet.Moment, Formula.AtMost, sheet.Now]);
        return meeting.Product(Formula.ProductOver(
            Formula.Join(", ", [fluxes.IsAt(sheet.Moment, pulse, meeting.View), between]),
            Formula.One - (meeting with { Unsolved = [] }).Total(at => LossPerHead(pulse, at))));
    }

    Formula? InitialAges(Member compartment, Place[] element)
    {
        Symbol symbol = new Symbol(new("φ", @"\varphi")).Of(notation[compartment.Name]);
        (Member Shape, End Of)[] shapes = [.. model.InitialAges.Where(given => given.Of.Compartment == compartment)];
        foreach ((Member shape, End of) in shapes)
        {
            View view = sheet.Over(model.Factory.IndicesOf(of));
            sheet.Explain(of, () =>
                terms.Element(symbol, of.Subscripts, view).Apply(sheet.Age)
                    .Is(new("∝", @"\propto"), terms.Write(shape.Body!.Value, view)));
        }

        if (shapes.Length > 0 && !shapes.Any(given => given.Of.IsGeneral))
        {
            sheet.Explain(symbol, () => Formula.Of("{0} otherwise", @"{0} \text< otherwise>", Tightness.Relation,
                symbol.On(sheet.AnyElement(compartment).Element).Apply(sheet.Age).Is("=", Dirac.Apply(sheet.Age))));
        }

        return shapes.Length == 0 ? null : symbol.On(element).Apply(sheet.Age);
    }

    /// <summary>How many a sojourn lets out per time, before any shares.</summary>
    public Formula Exit(Move clock, View view)
    {
        (Member member, End from) = (clock.Member, clock.From!);
        Expr[] indices = clock.SourceIndices;
        Symbol symbol = notation[member.Name];
        symbol = member.Channels.Count == clock.Split.Length
            ? symbol
            : new Symbol(symbol.Stem).Of(new(fluxes.Size(from, sheet.Over(indices))));
        sheet.Define((member, from), () =>
        {
            View own = sheet.Over(indices);
            Place[] element = [.. from.Subscripts.Select(subscript => terms.PlaceOf(subscript, own))];
            Expr wait = member.Body!.Value;

            // Where the member sets several clocks on one element, its own factor is divided out of their product.
            bool isAlone = (ExprFactory.FreeIn(indices) & ~from.Free) == 0;
            Formula Leaving(View at) =>
                terms.Density(wait, own).Apply(at.Age) * Staying(from.Compartment, element, at, isAlone ? clock : null)
                    / (isAlone ? Formula.One : terms.Survival(wait, own).Apply(at.Age));
            return terms.Element(symbol, indices, own).Apply(sheet.Now)
                .Is("=", OverAges(from.Compartment, element, own, Leaving));
        });
        return view.When(terms.Element(symbol, indices, view));
    }

    public Formula Weighted(Expr node, View view)
    {
        Place[] element = [.. node[0].Args.Select(subscript => terms.PlaceOf(subscript, view))];
        Member source = node[0].Member;
        return OverAges(source, element, view, at => terms.Write(node[1], at) * Staying(source, element, at));
    }

    public Formula Delayed(Expr node, View view)
    {
        if (node[1] is { Tag: Code { Source: "Fixed", Method: null }, Args: [var length] })
        {
            Formula lag = terms.Write(length, view);
            Formula earlier = terms.Write(node[0], view with { Time = sheet.Now - lag });
            return Formula.Cases([(earlier, sheet.Now.Is(Formula.AtLeast, lag))], terms.Write(node[2], view));
        }

        Formula beforeStart = node[2].Number == 0
            ? Formula.Zero
            : terms.Write(node[2], view) * terms.Survival(node[1], view).Apply(sheet.Now);
        return beforeStart + OverPast(terms.Write(node[0], view with { Time = sheet.Then })
            * terms.Density(node[1], view).Apply(sheet.Now - sheet.Then));
    }
}
