namespace EpiGen.Generator.Checking;

/// <summary>Checks that a model with <c>ExportAs</c> can be given C functions.</summary>
internal static class ExportChecks
{
    public static void Run(ModelGraph model, Findings findings)
    {
        if (model.ExportAs is not { } prefix)
        {
            return;
        }

        Location location = model.Attribute.Location("ExportAs");
        if (!Regex.IsMatch(prefix, @"\A[A-Za-z][A-Za-z0-9_]*\z"))
        {
            findings.Report(Rules.BadPrefix, location, prefix,
                "it is not a C name. Use ASCII letters, digits and _, starting with a letter.");
        }
        else if (TypesIn(model.Compilation.Assembly.GlobalNamespace)
            .FirstOrDefault(type => !type.Is(model.Type) && IsExportedAs(type, prefix)) is { } other)
        {
            findings.Report(Rules.BadPrefix, location, prefix, $"'{other.Name}' has it too. Give each model its own.");
        }

        if (!HasDefaults(model.Type))
        {
            findings.Report(Rules.NoDefaults, location, model.Type.Name);
        }
    }

    static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) => container.GetMembers()
        .OfType<INamespaceOrTypeSymbol>()
        .SelectMany(inner => inner is INamedTypeSymbol type ? TypesIn(inner).Prepend(type) : TypesIn(inner));

    // Case does not tell prefixes apart in the header's constants, nor in file names on some systems.
    static bool IsExportedAs(INamedTypeSymbol type, string prefix) =>
        prefix.Equals(type.ModelAttribute()?.Named("ExportAs") as string, StringComparison.OrdinalIgnoreCase);

    static bool HasDefaults(INamedTypeSymbol type)
    {
        bool hasRequired = type.MembersWithBases()
            .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });
        return !type.IsAbstract && type.InstanceConstructors.Any(constructor =>
            constructor.Parameters.All(parameter => parameter.IsOptional || parameter.IsParams)
            && (!hasRequired || constructor.GetAttributes()
                .Any(attribute => attribute.AttributeClass?.Name == "SetsRequiredMembersAttribute")));
    }
}
