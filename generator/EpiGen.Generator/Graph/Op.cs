namespace EpiGen.Generator.Graph;

/// <summary>What a node of the expression graph does. Each entry says what the node's tag and arguments are.</summary>
internal enum Op
{
    /// <summary>A number, an integer, or a truth value as 1 or 0. Tag: the double.</summary>
    Number,

    /// <summary>A loop variable. Tag: <see cref="IndexVariable"/>.</summary>
    Index,

    /// <summary>The size of an axis. Tag: its <see cref="Member"/>.</summary>
    Count,

    /// <summary>
    /// A subscript that has to be checked. Tag: the array's name. Arguments: the subscript, the size.
    /// </summary>
    Position,

    Clock,

    /// <summary>The variable of an age weight or of a shape of initial ages.</summary>
    Age,

    /// <summary>
    /// The instance. It has the clock as an argument where it is handed to code that reads the clock.
    /// </summary>
    Model,

    /// <summary>A value that the instance holds, whether attributed or not. Tag: its symbol.</summary>
    Parameter,

    /// <summary>An element of an array that is no compartment. Arguments: the array, the subscripts.</summary>
    Element,

    /// <summary>
    /// A size. Tag: its <see cref="Member"/>. Arguments: the subscripts; without them, the whole array.
    /// </summary>
    Compartment,

    /// <summary>
    /// C# that is run but not understood. Tag: <see cref="Graph.Code"/>. Arguments: what it is given.
    /// </summary>
    Code,

    /// <summary>The last argument of opaque code: those terms of the clock or age in it that could be read.</summary>
    Hints,

    /// <summary>Hints in a loop. Arguments: its <see cref="Item"/>, the hints, and a list or else two bounds.</summary>
    Each,

    /// <summary>The variable of such a loop. Tag: a <see cref="Graph.Code"/> with its type.</summary>
    Item,

    /// <summary>A lambda or method group that has not been applied yet. Only the reader meets it.</summary>
    Lambda,

    /// <summary>Several values that travel together. Only the reader meets it.</summary>
    Tuple,

    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ToReal,
    ToInteger,

    /// <summary>Tag: <see cref="Function"/>.</summary>
    Call,

    Greater,
    AtLeast,
    Equal,
    Not,
    And,
    Or,

    /// <summary>Arguments: the condition, the value if it holds, the value if not.</summary>
    Conditional,

    /// <summary>Tag: the <see cref="IndexVariable"/> that it binds. Argument: the term.</summary>
    Sum,

    /// <summary>Arguments: a <see cref="Compartment"/>, and the weight in terms of <see cref="Age"/>.</summary>
    Weighted,

    /// <summary>Arguments: the signal, the sojourn, the value before the start.</summary>
    Delayed,

    /// <summary>
    /// What a flow moves. Tag: its <see cref="Member"/>. Arguments: the subscripts, or none for the total.
    /// </summary>
    FlowOf,

    /// <summary>A stored number. Tag: <see cref="Table"/>. Arguments: the subscripts.</summary>
    Load,

    /// <summary>A stored number whose place is itself stored. Tag: <see cref="Table"/>. Argument: the offset.</summary>
    Gather,

    /// <summary>The place of a stored number. Tag: <see cref="Table"/>. Arguments: the subscripts.</summary>
    Slot,

    /// <summary>In a series, a number of another row. Tag: that row's name. Argument: a <see cref="Slot"/>.</summary>
    InRow,

    /// <summary>What lower orders add to a term. Tag: the helper's name. Arguments: two <see cref="Slot"/>s.</summary>
    Carry,

    /// <summary>A factor that depends on the order alone. Tag: its local's name.</summary>
    OfOrder,
}

/// <summary>The type of a node's value.</summary>
internal enum Sort
{
    Real,
    Integer,
    Boolean,
    Other,
}

/// <summary>What a value can change with. With none of these, it follows from indices and axis sizes alone.</summary>
[Flags]
internal enum Depends
{
    None = 0,
    Parameters = 1,
    Clock = 2,
    Age = 4,
    State = 8,

    /// <summary>A loop variable of opaque code.</summary>
    Item = 16,
}

/// <summary>How a value moves with the clock or the age, between the points at which it breaks.</summary>
internal enum Course
{
    Flat,
    Straight,
    Curved,
}
