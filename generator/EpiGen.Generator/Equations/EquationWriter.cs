namespace EpiGen.Generator.Equations;

/// <summary>
/// Writes a model as a paper would: a differential equation for each compartment, or an integral equation where it is
/// timed, and then whatever those mention.
/// </summary>
internal sealed class EquationWriter
{
    readonly ILookup<Member?, Move> arrivals, departures;
    readonly EquationSheet sheet;
    readonly ExpressionWriter terms;
    readonly MeetingFinder meetings;
    readonly FluxWriter fluxes;
    readonly IntegralWriter integrals;

    EquationWriter(ModelGraph model, Notation notation, Glossary glossary)
    {
        ExprFactory factory = model.Factory;
        arrivals = model.Transfers.SelectMany(flow => Move.Of(flow, factory)).ToLookup(move => move.To?.Compartment);
        departures =
            model.Transfers.SelectMany(flow => Move.Departures(flow, factory)).ToLookup(move => move.From?.Compartment);
        sheet = new(notation);
        terms = new(factory, glossary, sheet, History);
        meetings = new(factory, terms, sheet);
        fluxes = new(factory, terms, meetings, sheet, (clock, view) => integrals!.Exit(clock, view));
        integrals = new(model, terms, meetings, fluxes, sheet, arrivals, departures);
    }

    public static List<Formula> Write(ModelGraph model)
    {
        Notation notation = new(model.Members.Where(each => each.Kind != MemberKind.Time).Select(each => each.Name));
        Glossary glossary = new(model, notation);
        EquationWriter writer = new(model, notation, glossary);
        HashSet<Member> timed = model.TimedCompartments();
        Member[] compartments = [.. model.OfKind(MemberKind.Compartment)];

        // The integral equation of a timed compartment has its pulses in it.
        List<Formula> lines =
        [
            .. compartments.Select(each => timed.Contains(each) ? writer.Integral(each) : writer.Differential(each)),
            .. compartments.Except(timed).SelectMany(writer.Jumps),
        ];
        glossary.Outputs.ForEach(writer.terms.Define);
        return [.. lines, .. writer.sheet.Lines()];
    }

    Formula History(Expr node, View view) => node.Op switch
    {
        Op.Weighted => integrals.Weighted(node, view),
        Op.Delayed => integrals.Delayed(node, view),
        _ => fluxes.FlowOf(node, view),
    };

    Formula Integral(Member compartment)
    {
        (Place[] element, View view) = sheet.AnyElement(compartment);
        return sheet.Notation[compartment.Name].On(element).Apply(sheet.Now)
            .Is("=", integrals.Size(compartment, element, view));
    }

    Formula Differential(Member compartment)
    {
        (Place[] element, View view) = sheet.AnyElement(compartment);
        Formula size = sheet.Notation[compartment.Name].On(element);
        Formula Flux(Move move, End end) => meetings.Meet(move, end, element, view).Total(at => fluxes.Flux(move, at));
        return Formula.Derivative(size, sheet.Now, Tightness.Atom).Is("=", Formula.Sum(
        [
            .. arrivals[compartment].Where(move => !move.IsPulse).Select(move => Flux(move, move.To!)),
            .. departures[compartment].Where(move => !move.IsPulse).Select(move => -Flux(move, move.From!)),
        ]));
    }

    IEnumerable<Formula> Jumps(Member compartment)
    {
        (Place[] element, View view) = sheet.AnyElement(compartment);
        Formula jump = Formula.Of("Δ{0}", @"\Delta {0}", Tightness.Atom, sheet.Notation[compartment.Name].On(element));
        return arrivals[compartment].Where(move => move.IsPulse).Select(pulse => Line(pulse, pulse.To!, Formula.One))
            .Concat(departures[compartment].Where(move => move.IsPulse)
                .Select(pulse => Line(pulse, pulse.From!, -Formula.One)));

        Formula Line(Move pulse, End end, Formula sign)
        {
            Meeting meeting = meetings.Meet(pulse, end, element, view);
            Formula IsNow(View at) => fluxes.IsAt(sheet.Now, pulse, at);
            return pulse.Times.Free != 0 && meeting.Unsolved.Length > 0
                ? jump.Is("=", sign * meeting.Total(at => Formula.Indicator(IsNow(at)) * fluxes.Flux(pulse, at)))
                : Formula.Of("{0}  at {1}", @"{0} \quad \text<at > {1}", Tightness.Relation,
                    jump.Is("=", sign * meeting.Total(at => fluxes.Flux(pulse, at))), IsNow(meeting.View));
        }
    }
}
