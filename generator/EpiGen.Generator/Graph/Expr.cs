namespace EpiGen.Generator.Graph;

/// <summary>A node of the expression graph. Equal expressions are one object, and arguments have lower ids.</summary>
internal sealed class Expr
{
    public Expr(int id, Op op, Sort sort, object? tag, Expr[] args)
    {
        (Id, Op, Sort, Tag, Args) = (id, op, sort, tag, args);
        foreach (Expr arg in args)
        {
            Free |= arg.Free;
            Depends |= arg.Depends;
        }

        if (tag is IndexVariable index)
        {
            Free = op == Op.Sum ? Free & ~index.Bit : index.Bit;
        }

        Depends = op == Op.Hints ? Depends & ~Depends.Item : Depends | Traits.OwnDependence(this);
        CanFail = Traits.CanFail(this);
        Course = Traits.CourseOf(this);
        NeedsSwitch = Traits.NeedsSwitch(this);
        Vanishes = Traits.Vanishes(this);
        IsSingular = Traits.IsSingular(this);
    }

    public int Id { get; }

    public Op Op { get; }

    public Sort Sort { get; }

    public object? Tag { get; }

    public Expr[] Args { get; }

    /// <summary>The bits of the indices that it reads and does not bind.</summary>
    public ulong Free { get; }

    public Depends Depends { get; }

    /// <summary>Whether it may throw, and so must stay behind the conditions that guard it.</summary>
    public bool CanFail { get; }

    public Course Course { get; }

    /// <summary>Whether it holds a comparison with the clock whose flips cannot be solved for.</summary>
    public bool NeedsSwitch { get; }

    /// <summary>Whether empty compartments make it 0. Such a factor wins over a division by 0.</summary>
    public bool Vanishes { get; }

    /// <summary>Whether finite inputs may make it infinite or NaN.</summary>
    public bool IsSingular { get; }

    /// <summary>The first member or local that had this value, to name it by in generated code.</summary>
    public string? Name { get; set; }

    /// <summary>What messages call a comparison or a history at run time.</summary>
    public string? Label { get; private set; }

    public bool ReadsState => Reads(Depends.State);

    /// <summary>Whether it is known at set-up.</summary>
    public bool IsConstant => !Reads(~Depends.Parameters);

    /// <summary>Whether its first argument decides which of the others are evaluated.</summary>
    public bool Branches => Op is Op.Conditional or Op.And or Op.Or;

    public double? Number => Op == Op.Number ? (double)Tag! : null;

    /// <summary>A subscript such as j - 1, taken apart; null for any other.</summary>
    public (Expr Stem, double Step)? Shift =>
        this is { Op: Op.Add or Op.Subtract, Args: [var stem, { Number: { } step }] }
            ? (stem, Op == Op.Add ? step : -step)
            : null;

    public Member Member => (Member)Tag!;

    public IndexVariable Index => (IndexVariable)Tag!;

    public Function Function => (Function)Tag!;

    public Table Table => (Table)Tag!;

    /// <summary>Its type, as C# spells it.</summary>
    public string TypeName => this switch
    {
        { Sort: Sort.Real } => "double",
        { Sort: Sort.Integer } => "int",
        { Sort: Sort.Boolean } => "bool",
        { Tag: Code code } => code.Type,
        { Tag: ISymbol symbol } => symbol.ValueType().FullName(),
        { Op: Op.Element } => Regex.Replace(Args[0].TypeName, @"\[,*\]((\[,*\])*)$", "$1"),
        _ => Args[1].TypeName,
    };

    public Expr this[int argument] => Args[argument];

    public bool Reads(Depends any) => (Depends & any) != 0;

    public bool Calls(Function function) => ReferenceEquals(Tag, function);

    /// <summary>Gives it a label, unless it has one.</summary>
    public Expr Labelled(string? label)
    {
        Label ??= label;
        return this;
    }
}

/// <summary>A loop variable. Loops take the lowest ordinal that is free, so equal sums are equal nodes.</summary>
/// <param name="Axis">What it runs over; null while that is being inferred.</param>
/// <param name="Ordinal">Which of the variables over that axis it is.</param>
/// <param name="Bit">Its bit in <see cref="Expr.Free"/>.</param>
internal sealed record IndexVariable(Member? Axis, int Ordinal, ulong Bit);
