using ControlLoop;
using EpiGen;

// Both policies are made beforehand, so that the loop itself creates no object.
var open = new Hospital();
var restricted = open with { Beta = 0.1 };
var simulation = open.Start();

// The first year lets the solver's memory grow to its size.
ControlForAYear();

(long bytes, int collections) = (GC.GetAllocatedBytesForCurrentThread(), GC.CollectionCount(0));
(double peak, int changes) = ControlForAYear();
(bytes, collections) = (GC.GetAllocatedBytesForCurrentThread() - bytes, GC.CollectionCount(0) - collections);

Console.WriteLine($"peak beds without control: {open.Simulate(until: 365).Beds.ToArray().Max():F0}");
Console.WriteLine($"peak beds with control: {peak:F0}");
Console.WriteLine($"changes of policy: {changes}");
Console.WriteLine($"bytes allocated: {bytes}");
Console.WriteLine($"garbage collections: {collections}");

// Each hour: restrict contacts above 300 occupied beds, and lift the restrictions below 150.
(double Peak, int Changes) ControlForAYear()
{
    simulation.Restart(open);
    (bool isRestricted, double peak, int changes) = (false, 0, 0);
    for (int hour = 1; hour <= 365 * 24; hour++)
    {
        simulation.AdvanceTo(hour / 24.0);
        double beds = simulation.State.Beds;
        peak = Math.Max(peak, beds);
        if (isRestricted ? beds < 150 : beds > 300)
        {
            isRestricted = !isRestricted;
            simulation.Change(isRestricted ? restricted : open);
            changes++;
        }
    }

    return (peak, changes);
}
