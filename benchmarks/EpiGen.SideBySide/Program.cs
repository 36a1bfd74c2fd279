using EpiGen.SideBySide;

if (args is [Solver.WorkerFlag, string workload])
{
    EpiGenRuns.Sweep(workload);
    return 0;
}

const string PointsFlag = "--points";
(string Name, int Bits)[] narrow = [("256-bit", 256), ("128-bit", 128)];
(string Name, Action Print)[] others =
[
    ("horizon", HorizonSection.Print),
    ("allocation", AllocationSection.Print),
    ("control", ControlSection.Print),
    ("groups", GroupsSection.Print),
    ("analysis", AnalysisSection.Print),
    ("large", LargeSection.Print),
    ("generator", GeneratorSection.Print),
];
string[] known =
[
    .. Contest.All.Select(contest => contest.Section).Distinct(),
    .. narrow.Select(width => width.Name),
    .. others.Select(other => other.Name),
];
string[] chosen = [.. args.Where(argument => argument != PointsFlag)];
if (chosen.Except(known).Any())
{
    Console.Error.WriteLine(
        $"Usage: benchmarks/run [{PointsFlag}] [section ...]\nThe sections are {string.Join(", ", known)}.");
    return 2;
}

bool IsChosen(string section) => chosen.Length == 0 || chosen.Contains(section);

Console.WriteLine(Machine.Description);
Contest[] contests = [.. Contest.All.Where(contest => IsChosen(contest.Section))];
ComparisonSection comparison = new();
if (contests.Length > 0)
{
    comparison.Print(contests, Machine.VectorBits);
}

foreach ((_, int bits) in narrow.Where(width => IsChosen(width.Name) && width.Bits < Machine.VectorBits))
{
    comparison.Print(contests.Length > 0 ? contests : Contest.All, bits);
}

if (args.Contains(PointsFlag))
{
    comparison.PrintPoints();
}

foreach ((_, Action print) in others.Where(other => IsChosen(other.Name)))
{
    print();
}

return 0;
