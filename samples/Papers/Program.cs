using System.Globalization;
using Papers;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

// Each part prints its tables and yields its figures.
OrderedDictionary<string, Func<IEnumerable<Figure>>> parts = new()
{
    ["main-results"] = MainResults.Run,
    ["recovery-share"] = RecoveryShare.Run,
    ["rabies-periods"] = RabiesPeriods.Run,
    ["without-immunity"] = WithoutImmunity.Run,
    ["period-doubling"] = PeriodDoubling.Run,
    ["convex-survival"] = ConvexSurvival.Run,
    ["near-threshold"] = NearThreshold.Run,
};

if (args is not [string folder, .. var chosen] || folder.StartsWith('-') || !chosen.All(parts.ContainsKey))
{
    Console.Error.WriteLine($"Usage: Papers FOLDER-FOR-FIGURES [{string.Join(" | ", parts.Keys)}]...");
    return 2;
}

Directory.CreateDirectory(folder);
foreach (string name in chosen is [] ? [.. parts.Keys] : chosen)
{
    Console.WriteLine($"# {name}\n");
    foreach (Figure figure in parts[name]())
    {
        figure.Save(folder);
    }
}

return 0;
