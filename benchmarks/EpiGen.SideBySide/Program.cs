using EpiGen.SideBySide;

if (args is [Solver.WorkerFlag, string workload])
{
    EpiGenRuns.Sweep(workload);
    return 0;
}

const string PointsFlag = "--points", Narrow = "256-bit";
(string Name, Action Print)[] others =
[
    ("horizon", HorizonSection.Print),
    ("allocation", AllocationSection.Print),
    ("control", ControlSection.Print),
    ("groups", GroupsSection.Print),
    ("analysis", AnalysisSection.Print),
    ("generator", GeneratorSection.Print),
];
string[] known =
    [.. Contest.All.Select(contest => contest.Section).Distinct(), Narrow, .. others.Select(other => other.Name)];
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

if (IsChosen(Narrow) && Machine.VectorBits > 256)
{
    comparison.Print(contests.Length > 0 ? contests : Contest.All, 256);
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
