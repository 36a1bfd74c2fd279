namespace EpiGen.Generator.Equations;

/// <summary>What all the equations of a model share: their variables, and the lines that they have asked for.</summary>
internal sealed class EquationSheet(Notation notation)
{
    readonly HashSet<object> asked = [];
    readonly Queue<Func<Formula>> definitions = [], legend = [];

    public Notation Notation => notation;

    public Formula Now { get; } = notation.Letter("t", "T");

    /// <summary>A time in the past.</summary>
    public Formula Then { get; } = notation.Letter("s", "r");

    /// <summary>A time between then and now.</summary>
    public Formula Between { get; } = notation.Letter("u", "v");

    public Formula Age { get; } = notation.Letter("a", "x");

    /// <summary>The time of a pulse.</summary>
    public Formula Moment { get; } = notation.Letter("τ", "θ");

    View Present => new(ImmutableDictionary<IndexVariable, Place>.Empty, 0, null, Age);

    /// <summary>Asks for a line, unless one has been asked for under the same key.</summary>
    public void Define(object key, Func<Formula> line) => Ask(definitions, key, line);

    /// <summary>The same for a line of the legend, which comes last.</summary>
    public void Explain(object key, Func<Formula> line) => Ask(legend, key, line);

    /// <summary>The lines that were asked for. Writing one may ask for more.</summary>
    public IEnumerable<Formula> Lines()
    {
        while (definitions.Count + legend.Count > 0)
        {
            yield return (definitions.Count > 0 ? definitions : legend).Dequeue()();
        }
    }

    /// <summary>Gives each index the next letter, in a view or else in the present.</summary>
    public View Over(IEnumerable<Expr> indices, View? view = null) =>
        (view ?? Present).Bind(indices.Select(index => index.Index), notation);

    /// <summary>Any element of a compartment, and a view in which its letters are taken.</summary>
    public (Place[] Element, View View) AnyElement(Member compartment) => (
        [.. compartment.Axes.Select((axis, dimension) => new Place(notation.Index(dimension), 0, axis))],
        Present with { Letters = compartment.Axes.Count });

    void Ask(Queue<Func<Formula>> section, object key, Func<Formula> line)
    {
        if (asked.Add(key))
        {
            section.Enqueue(line);
        }
    }
}
