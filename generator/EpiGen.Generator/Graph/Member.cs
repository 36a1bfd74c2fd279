namespace EpiGen.Generator.Graph;

/// <summary>An attributed member of a model.</summary>
internal sealed class Member(int place, ISymbol symbol, MemberKind kind, IReadOnlyList<AttributeData> attributes)
{
    /// <summary>Its number, in order of declaration.</summary>
    public int Place => place;

    public ISymbol Symbol => symbol;

    public MemberKind Kind => kind;

    /// <summary>The attributes that give it its role. Transfers and initial ages may have several.</summary>
    public IReadOnlyList<AttributeData> Attributes => attributes;

    public string Name => symbol.Name;

    public ITypeSymbol Type => symbol.ValueType();

    public Location Location => symbol.Locations[0];

    public bool IsTransfer => kind is MemberKind.Flow or MemberKind.Rate or MemberKind.Sojourn or MemberKind.Pulse;

    /// <summary>Whether it is a transfer whose body is a number, as that of a sojourn is not.</summary>
    public bool IsNumericTransfer => IsTransfer && kind != MemberKind.Sojourn;

    /// <summary>Whether its C# value is read at set-up, rather than its body as an expression.</summary>
    public bool IsInput => kind is MemberKind.Axis or MemberKind.Time or MemberKind.Compartment or MemberKind.Parameter;

    public bool IsSettable => IsInput && symbol.Storage() is not null;

    public IReadOnlyList<IParameterSymbol> IndexParameters =>
        [.. symbol.Parameters().Where(parameter => parameter.Type.Sort() == Sort.Integer)];

    public string? Unit => attributes[0].Named("Unit") as string;

    public double? Min => attributes[0].Named("Min") as double?;

    public double? Max => attributes[0].Named("Max") as double?;

    public bool IsInfected => attributes[0].Named("Infected") is true;

    /// <summary>Whether an error in its declaration has been reported, so that its uses need no more.</summary>
    public bool IsBroken { get; set; }

    /// <summary>The axes of its elements.</summary>
    public IReadOnlyList<Member> Axes { get; set; } = [];

    /// <summary>The index that stands for each of <see cref="IndexParameters"/>.</summary>
    public IReadOnlyList<Expr> Indices { get; set; } = [];

    /// <summary>The body of a transfer, an output or initial ages, in terms of <see cref="Indices"/>.</summary>
    public Term? Body { get; set; }

    /// <summary>One for each attribute of a transfer.</summary>
    public List<Channel> Channels { get; } = [];

    /// <summary>The channels by source. Shares divide the leavers among those of one source.</summary>
    public IEnumerable<Channel[]> Splits => Channels.GroupBy(channel => channel.From).Select(split => split.ToArray());
}

/// <summary>An expression as it was written, for checks that must point at the source.</summary>
/// <param name="Operation">The expression; for the root of a member, the member's body.</param>
/// <param name="Value">Its meaning, with helpers and locals expanded.</param>
/// <param name="Parts">
/// The expressions read for it, in order. A call has its instance and arguments and then the callee's root, which
/// equal calls share; a block has the expressions of its statements. Constants and opaque code have no parts.
/// </param>
/// <param name="Owner">For the root of a member, helper, lambda or local function: which.</param>
internal sealed record Term(IOperation? Operation, Expr Value, IReadOnlyList<Term> Parts, ISymbol? Owner = null);

/// <summary>One transfer attribute: a way to move for each value of its indices at which it exists.</summary>
/// <param name="From">The element that is left, or null.</param>
/// <param name="To">The element that is entered, or null.</param>
/// <param name="Indices">The member's indices, or those over which a member without any is spread.</param>
/// <param name="Exists">Whether both ends exist and differ.</param>
internal sealed record Channel(Member Member, AttributeData Attribute, End? From, End? To, Expr[] Indices, Expr Exists)
{
    public string? ShareName => Attribute.Named("Share") as string;

    /// <summary>Whether it runs over an axis that its source lacks.</summary>
    public bool FansOut => (ExprFactory.FreeIn(Indices) & ~(From?.Free ?? 0)) != 0;

    /// <summary>Its share, where it names one.</summary>
    public Term? Share { get; set; }

    /// <summary>For a pulse: a time, or an array of times.</summary>
    public Term? Times { get; set; }
}

/// <summary>An element of a compartment.</summary>
internal sealed record End(Member Compartment, Expr[] Subscripts)
{
    /// <summary>The bits of the indices in its subscripts.</summary>
    public ulong Free => ExprFactory.FreeIn(Subscripts);

    /// <summary>Whether it stands for every element, rather than for chosen ones.</summary>
    public bool IsGeneral => Subscripts.All(subscript => subscript.Op == Op.Index);

    /// <summary>The element whose size a node is.</summary>
    public static End Of(Expr size) =>
        new(size.Member, [.. size.Args.Select(subscript => subscript.Op == Op.Position ? subscript[0] : subscript)]);

    public bool Equals(End? other) => Compartment == other?.Compartment && Subscripts.SequenceEqual(other.Subscripts);

    public override int GetHashCode() => Compartment.Place;
}
