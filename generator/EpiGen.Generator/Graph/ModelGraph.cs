namespace EpiGen.Generator.Graph;

/// <summary>A model as it was read: its members, with their bodies as expressions.</summary>
internal sealed record ModelGraph(
    INamedTypeSymbol Type, AttributeData Attribute, Compilation Compilation, ExprFactory Factory)
{
    readonly Dictionary<ISymbol, Member> bySymbol = new(SymbolEqualityComparer.Default);
    readonly Dictionary<string, Member> byName = [];
    readonly List<Member> members = [];

    public string? TimeUnit => Attribute.Named("TimeUnit") as string;

    public string? ExportAs => Attribute.Named("ExportAs") as string;

    public IReadOnlyList<Member> Members => members;

    public IEnumerable<Member> Transfers => members.Where(member => member.IsTransfer);

    public IEnumerable<Channel> Channels => members.SelectMany(member => member.Channels);

    /// <summary>The elements whose ages each <c>[InitialAges]</c> attribute gives.</summary>
    public List<(Member Shape, End Of)> InitialAges { get; } = [];

    /// <summary>The namespaces whose extension members opaque code uses.</summary>
    public SortedSet<string> Imports { get; } = new(StringComparer.Ordinal);

    /// <summary>The members of the instance that opaque code may use after set-up.</summary>
    public Dictionary<ISymbol, CopiedMember> Copies { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Whether a body was expanded that a derived class could override.</summary>
    public bool ExpandsVirtualMember { get; set; }

    public void Add(Member member)
    {
        members.Add(member);
        bySymbol[member.Symbol] = byName[member.Name] = member;
    }

    public Member? Named(string name) => byName.GetOrNull(name);

    public Member? MemberOf(ISymbol symbol) => bySymbol.GetOrNull(Override(symbol));

    /// <summary>The attributed member that a value is the whole of, if any.</summary>
    public Member? WholeMember(Expr value) => value switch
    {
        { Op: Op.Compartment, Sort: Sort.Other } => value.Member,
        { Op: Op.Parameter } => MemberOf((ISymbol)value.Tag!),
        _ => null,
    };

    public IEnumerable<Member> OfKind(MemberKind kind) => members.Where(member => member.Kind == kind);

    /// <summary>The fields, properties and methods of the class and its bases, attributed or not.</summary>
    public IEnumerable<ISymbol> Symbols() => Type.MembersWithBases()
        .Where(symbol => symbol is IFieldSymbol or IPropertySymbol or IMethodSymbol && symbol.CanBeReferencedByName);

    public ISymbol? SymbolNamed(string? name) => Symbols().FirstOrDefault(symbol => symbol.Name == name);

    /// <summary>Whether a member is declared by the class or by one of its bases.</summary>
    public bool Declares(ISymbol member) => Type.AndBases().Any(member.ContainingType.Is);

    /// <summary>What a call of a member runs on an instance of this class.</summary>
    public ISymbol Override(ISymbol symbol) => symbol.IsOverridable()
        ? Type.AndBases().SelectMany(declaring => declaring.GetMembers(symbol.Name))
            .FirstOrDefault(candidate => candidate.Overrides(symbol)) ?? symbol
        : symbol;

    /// <summary>The same for a member that may be one of an interface.</summary>
    public ISymbol Implementation(ISymbol symbol) => Override(symbol.ContainingType?.TypeKind == TypeKind.Interface
        ? Type.FindImplementationForInterfaceMember(symbol) ?? symbol
        : symbol);

    /// <summary>Whether generated code, which stands inside the class, can name a symbol.</summary>
    public bool CanReach(ISymbol symbol) => symbol switch
    {
        IArrayTypeSymbol array => CanReach(array.ElementType),
        ITypeParameterSymbol or INamedTypeSymbol { IsAnonymousType: true } or IErrorTypeSymbol => false,
        INamedTypeSymbol named when !named.TypeArguments.All(CanReach) => false,
        _ => Compilation.IsSymbolAccessibleWithin(symbol, Type)
            && (symbol as INamedTypeSymbol ?? symbol.ContainingType)?.AndContainers()
            .Any(outer => outer.IsFileLocal) != true,
    };
}
