namespace EpiGen.SideBySide;

/// <summary>The time and the measured error of a solver at one tolerance or step.</summary>
internal sealed record Point(string Setting, double Seconds, double Error);

/// <summary>A solver's time as a function of its measured error.</summary>
internal sealed record WorkPrecision(Point[] Points)
{
    /// <summary>Each setting's better time of two sweeps.</summary>
    public WorkPrecision BestOf(WorkPrecision? other) => other is null
        ? this
        : new([.. Points.Zip(other.Points, (first, second) => first.Seconds <= second.Seconds ? first : second)]);

    /// <summary>
    /// The time at an error, with the errors that it was read from; null if no setting is that accurate. It is
    /// interpolated in log-log between the fastest point that is accurate enough and the most accurate faster one.
    /// </summary>
    public (double Seconds, string Errors)? At(double error)
    {
        if (Points.Where(point => point.Error <= error).MinBy(point => point.Seconds) is not { } fine)
        {
            return null;
        }

        IEnumerable<Point> quicker = Points.Where(point => point.Seconds < fine.Seconds && point.Error > error);
        if (quicker.MinBy(point => point.Error) is not { } coarse)
        {
            return (fine.Seconds, Markdown.Error(fine.Error));
        }

        double share = Math.Log(error / coarse.Error) / Math.Log(fine.Error / coarse.Error);
        return (coarse.Seconds * Math.Pow(fine.Seconds / coarse.Seconds, share),
            $"{Markdown.Error(fine.Error)} to {Markdown.Error(coarse.Error)}");
    }
}
