namespace EpiGen.Generator.Equations;

/// <summary>
/// Writes a model as a paper would: a differential equation for each compartment, or an integral equation where it is
/// timed, and then whatever those mention. This part orders the lines.
/// </summary>
internal sealed partial class EquationWriter
{
    static readonly Formula In = new("∈", @"\in");

    readonly ModelGraph model;
    readonly Notation notation;
    readonly Glossary glossary;
    readonly Formula now, then, between, age, moment;
    readonly View present;
    readonly HashSet<object> mentioned = [];
    readonly Queue<Func<Formula>> definitions = [], legend = [];

    EquationWriter(ModelGraph model)
    {
        this.model = model;
        notation = new(model.Members.Where(member => member.Kind != MemberKind.Time).Select(member => member.Name));
        glossary = new(model, notation);
        (now, then, between) = (notation.Letter("tT"), notation.Letter("sr"), notation.Letter("uv"));
        (age, moment) = (notation.Letter("ax"), notation.Letter("τθ"));
        present = new(ImmutableDictionary<IndexVariable, Place>.Empty, 0, null, age);
        Move[] moves = [.. model.Transfers.SelectMany(MovesOf)];
        arrivals = moves.Where(move => move.To is not null).ToLookup(move => move.To!.Compartment);
        departures = model.Transfers.SelectMany(DeparturesOf)
            .ToLookup(move => move.From!.Compartment);
        weighted = [.. model.Nodes().Where(node => node.Op == Op.Weighted).Select(node => node[0].Member)];
    }

    public static List<Formula> Write(ModelGraph model) => new EquationWriter(model).Lines();

    List<Formula> Lines()
    {
        Member[] compartments = [.. model.OfKind(MemberKind.Compartment)];
        List<Formula> lines = [.. compartments.Select(Balance), .. compartments.SelectMany(Jumps)];
        foreach (Definition output in glossary.Outputs)
        {
            Define(output);
        }

        while (definitions.Count + legend.Count > 0)
        {
            lines.Add((definitions.Count > 0 ? definitions : legend).Dequeue()());
        }

        return lines;
    }

    /// <summary>Asks for a line, unless one has been asked for under the same key.</summary>
    void Require(Queue<Func<Formula>> section, object key, Func<Formula> line)
    {
        if (mentioned.Add(key))
        {
            section.Enqueue(line);
        }
    }

    void Define(Definition definition) => Require(definitions, definition, () =>
    {
        View view = Over(definition.Indices, present);
        Formula name = Mention(definition, definition.Indices, view);
        Formula value = glossary.Find(definition.Value)?.Definition == definition
            ? Spell(definition.Value, view)
            : Write(definition.Value, view);
        return (value.Text.Contains("∫") ? name.Apply(now) : name).Is("=", value);
    });

    Formula Mention(Definition definition, IEnumerable<Expr> subscripts, View view)
    {
        Define(definition);
        Formula name = Element(definition.Symbol, subscripts, view);
        return definition.Value.Reads(Depends.Age) && !definition.Value.ReadsState ? name.Apply(view.Age)
            : definition.Value.IsConstant ? name
            : view.When(name);
    }

    View Over(IEnumerable<Expr> indices, View view) => view.Bind(indices.Select(index => index.Index), notation);

    /// <summary>Any element of a compartment, and a view in which its letters are taken.</summary>
    (Place[] Element, View View) AnyElement(Member compartment) => (
        [.. compartment.Axes.Select((axis, dimension) => new Place(notation.Index(dimension), 0, axis))],
        present with { Letters = compartment.Axes.Count });

    Formula Element(Symbol symbol, IEnumerable<Expr> subscripts, View view) =>
        symbol.At(subscripts.Select(subscript => PlaceOf(subscript, view).Formula));

    static Formula Element(Symbol symbol, Place[] element) => symbol.At(element.Select(place => place.Formula));
}
