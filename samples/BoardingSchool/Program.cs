using System.Globalization;
using BoardingSchool;
using EpiGen;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

// Boys in bed on each day from 22 January 1978 (Influenza in a boarding school, BMJ 1978;1:578).
double[] inBed = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];

var quoted = new Influenza();
var run = quoted.Simulate(until: inBed.Length - 1, every: 1);
var fit = quoted.Fit(
    [new Observations(nameof(quoted.I), run.Times.ToArray(), inBed)],
    estimate: [nameof(quoted.Beta), nameof(quoted.Gamma)],
    new FitOptions { Noise = Noise.Normal });

Console.WriteLine("day  observed  quoted  fitted");
for (int day = 0; day < inBed.Length; day++)
{
    Console.WriteLine($"{day,3}  {inBed[day],8}  {run.I[day],6:F1}  {fit.Series[0].Fitted[day],6:F1}");
}

Console.WriteLine("\nLeast squares, with 95% intervals:");
foreach (Estimate estimate in fit.Estimates.Append(fit.R0!))
{
    Console.WriteLine($"{estimate.Name,-5}  {estimate.Value:F4}  ({estimate.Lower:F4} to {estimate.Upper:F4})");
}
