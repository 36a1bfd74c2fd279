namespace EpiGen.Generator.Reading;

/// <summary>Finds a model's attributed members, and checks their types and axes.</summary>
internal sealed class DeclarationReader(ModelGraph model, Findings findings)
{
    static readonly string[] GeneratedTypes = ["ModelState", "ModelRun", "ModelSystem"];

    /// <summary>Checks the class itself, and says whether anything can be added to it.</summary>
    public bool CanExtend()
    {
        INamedTypeSymbol type = model.Type;
        foreach (INamedTypeSymbol part in type.AndContainers().Where(part => !IsPartial(part)))
        {
            findings.Report(Rules.NotPartial, part.Locations[0], part.Name);
        }

        string? fault = type.AndContainers().Any(part => part.Arity > 0) ? "is generic. Remove the type parameters."
            : type.IsStatic ? "is static, and a model's parameters are an instance. Remove 'static'."
            : type.AndContainers().Any(part => part.IsFileLocal) ? "is local to its file. Remove 'file'."
            : type.AndBases().Skip(1).Any(parent => parent.ModelAttribute() is not null)
                ? "derives from another model. Move what they share to a base class without [Model]."
            : null;
        if (fault is not null)
        {
            findings.Report(Rules.UnsuitableClass, type.Locations[0], type.Name, fault);
        }

        foreach (ISymbol taken in type.GetMembers().Prepend(type).Where(symbol => GeneratedTypes.Contains(symbol.Name)))
        {
            findings.Report(Rules.ReservedName, taken.Locations[0], taken.Name);
        }

        return !findings.IsBroken && type.TypeKind == TypeKind.Class;
    }

    public void ReadMembers()
    {
        foreach (ISymbol symbol in model.Type.AndBases().Reverse().SelectMany(declaring => declaring.GetMembers()))
        {
            AttributeData[] roles = [.. symbol.GetAttributes().Where(attribute => RoleOf(attribute) is not null)];
            if (roles.Length > 0 && symbol is IPropertySymbol or IFieldSymbol or IMethodSymbol
                && symbol.Name.Length > 0)
            {
                findings.Try(() => Add(symbol, roles));
            }
        }

        foreach (Member member in model.Members)
        {
            member.IsBroken |= !findings.Try(() => Check(member));
        }

        if (!model.OfKind(MemberKind.Compartment).Any() && !findings.IsBroken)
        {
            findings.Report(Rules.NoCompartments, model.Type.Locations[0], model.Type.Name);
        }
    }

    /// <summary>The member that an attribute names, which has to be of one kind.</summary>
    public static Member Find(ModelGraph model, MemberKind kind, string name, Location location)
    {
        bool isAxis = kind == MemberKind.Axis;
        return model.Named(name) switch
        {
            { IsBroken: true } => throw new Refusal(),
            { } found when found.Kind == kind => found,
            _ when model.SymbolNamed(name) is not null =>
                throw new Refusal(isAxis ? Rules.NotAnAxis : Rules.NotACompartment, location, name),
            _ => throw Refusal.Unknown(
                isAxis ? "axis" : "compartment", name, location, model.OfKind(kind).Select(member => member.Name)),
        };
    }

    static bool IsPartial(INamedTypeSymbol type) => type.DeclaringSyntaxReferences.All(reference =>
        reference.GetSyntax() is TypeDeclarationSyntax declaration
            && declaration.Modifiers.Any(SyntaxKind.PartialKeyword));

    static MemberKind? RoleOf(AttributeData attribute) => attribute.AttributeClass is { } type && type.IsIn("EpiGen")
        && Enum.TryParse(type.Name.Replace("Attribute", ""), out MemberKind kind) ? kind : null;

    void Add(ISymbol symbol, AttributeData[] roles)
    {
        if (!symbol.CanBeReferencedByName || !model.Compilation.IsSymbolAccessibleWithin(symbol, model.Type)
            || !symbol.Locations[0].IsInSource)
        {
            Location location = symbol.Locations[0].IsInSource ? symbol.Locations[0] : model.Type.Locations[0];
            throw new Refusal(Rules.OutOfReach, location, symbol.Name,
                "Declare it in this project, as an ordinary member that the model's class can see");
        }

        if (model.Named(symbol.Name) is not null)
        {
            throw new Refusal(
                Rules.Conflict, symbol.Locations[0], symbol.Name, "names two members of the model. Rename one.");
        }

        MemberKind role = RoleOf(roles[0])!.Value;
        MemberKind kind = role == MemberKind.Flow && symbol.ValueType().IsLibrary("Sojourn")
            ? MemberKind.Sojourn
            : role;
        model.Add(new Member(
            model.Members.Count, model.Override(symbol), kind, [.. roles.Where(other => RoleOf(other) == role)]));
        if (roles.FirstOrDefault(other => RoleOf(other) != role) is { } second)
        {
            model.Members[^1].IsBroken = true;
            throw new Refusal(Rules.Conflict, second.Location(), symbol.Name,
                $"is marked both [{role}] and [{RoleOf(second)}]. Give each role a member of its own.");
        }
    }

    void Check(Member member)
    {
        bool isDuplicate = member.Symbol.ContainingType.GetMembers(member.Name) is { Length: > 1 } namesakes
            && !namesakes.All(namesake => namesake is IMethodSymbol);
        if (isDuplicate || member.Type.TypeKind is TypeKind.Error or TypeKind.Pointer
            || member.Attributes.Any(HasErrors))
        {
            throw new Refusal();
        }

        if (Mismatch(member) is var (role, need))
        {
            throw new Refusal(Rules.WrongType, member.Location, member.Name, role, need);
        }

        if (member.Kind == MemberKind.Time && model.OfKind(MemberKind.Time).First() != member)
        {
            throw new Refusal(
                Rules.Conflict, member.Location, member.Name, "is a second clock. Keep one [Time] member.");
        }

        if (member.Kind is MemberKind.Compartment or MemberKind.Parameter)
        {
            ReadAxes(member);
        }
    }

    static bool HasErrors(AttributeData attribute) => attribute.AttributeConstructor is null
        || attribute.ConstructorArguments.Concat(attribute.NamedArguments.Select(argument => argument.Value))
            .Any(argument => argument.Kind == TypedConstantKind.Error);

    static (string Role, string Need)? Mismatch(Member member)
    {
        ITypeSymbol type = member.Type;
        bool isReal = type.Sort() == Sort.Real;
        bool isNumbers = isReal
            || type is IArrayTypeSymbol { Rank: <= 2, ElementType.SpecialType: SpecialType.System_Double };
        bool isSojourns = (type is IArrayTypeSymbol { Rank: 1 } array ? array.ElementType : type).IsLibrary("Sojourn");
        Sort[] others = [.. member.Symbol.Parameters().Select(p => p.Type.Sort()).Where(sort => sort != Sort.Integer)];
        bool isPlain = member.Symbol is not IPropertySymbol { GetMethod: null }
            && (member.Symbol is not IMethodSymbol method
                || (!member.IsInput && method.Arity == 0 && method.Parameters.All(p => p.RefKind == RefKind.None)));
        bool isIndexed = isPlain && others.Length == 0;
        return member.Kind switch
        {
            MemberKind.Axis when !(isPlain && type.IsLibrary("Axis")) => ("an axis", "an Axis"),
            MemberKind.Time when !(isPlain && isReal) => ("the clock", "a double"),
            MemberKind.Compartment when !(isPlain && isNumbers) => ("a compartment", "a double, double[] or double[,]"),
            MemberKind.Parameter when !(isPlain && (isNumbers || isSojourns || type.IsLibrary("Series"))) =>
                ("a parameter",
                "a double, double[], double[,], Sojourn, Sojourn[] or Series; other settings need no attribute"),
            MemberKind.Flow or MemberKind.Sojourn when !(isIndexed && (isReal || member.Kind == MemberKind.Sojourn)) =>
                ("a flow", "a double or a Sojourn, with only int parameters"),
            MemberKind.Rate when !(isIndexed && isReal) =>
                ("a rate", "a double, with only int parameters; a Sojourn takes [Flow]"),
            MemberKind.Pulse when !(isIndexed && isReal) => ("a pulse", "a double, with only int parameters"),
            MemberKind.Output when !(isIndexed && isReal) => ("an output", "a double, with only int parameters"),
            MemberKind.InitialAges when !(isPlain && isReal && others is [Sort.Real]) =>
                ("a shape of initial ages", "a method from a double age, and any int indices, to a double"),
            _ => null,
        };
    }

    void ReadAxes(Member member)
    {
        AttributeData attribute = member.Attributes[0];
        TypedConstant[] names = attribute.ConstructorArguments
            is [{ Kind: TypedConstantKind.Array, IsNull: false } list]
            ? [.. list.Values]
            : [];
        Member[] axes =
        [
            .. names.Select((name, place) =>
                Find(model, MemberKind.Axis, name.Value as string ?? "", attribute.Location(place))),
        ];
        int rank = (member.Type as IArrayTypeSymbol)?.Rank ?? 0;

        // A parameter may be a plain list, such as the days of a campaign.
        if (axes.Length != rank && (axes.Length > 0 || member.Kind == MemberKind.Compartment))
        {
            throw new Refusal(Rules.WrongRank, attribute.Location(), member.Name,
                Refusal.Plural(rank, "dimension", "dimensions"), Refusal.Plural(axes.Length, "axis", "axes"));
        }

        member.Axes = axes;
    }
}
