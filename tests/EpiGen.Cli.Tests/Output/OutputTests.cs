using System.IO.Pipes;
using EpiGen.Cli.Output;

namespace EpiGen.Cli.Tests.Output;

public class OutputTests
{
    const string Simulate = "sis simulate --at 0 --out";

    [Theory]
    [InlineData("run.csv", "time,S,I\n0,0.99,0.01\n")]
    [InlineData("run.JSON", """{"times":[0],"values":{"S":[0.99],"I":[0.01]}}""" + "\n")]
    public void The_extension_gives_the_format(string name, string contents)
    {
        using var folder = new TempFolder();
        Assert.Empty(App.Line(Simulate, folder[name]).Result);
        Assert.Equal(contents, folder.Read(name));
        Assert.Equal([name], folder.Names);
    }

    [Fact]
    public void A_write_that_fails_or_is_cancelled_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new TempFolder();
        using var source = new CancellationTokenSource();
        string path = folder.Write("run.csv", "old");
        var failure = Assert.Throws<IOException>(() => WriteThen(() => throw new IOException("No space left")));
        Assert.Contains("run.csv", failure.Message);
        Assert.Throws<OperationCanceledException>(() => WriteThen(source.Cancel));
        Assert.Equal(["run.csv"], folder.Names);
        Assert.Equal("old", folder.Read("run.csv"));

        void WriteThen(Action mishap) => OutputFile.Write(
            path,
            stream =>
            {
                stream.Write(new byte[100_000]);
                Assert.True(OperatingSystem.IsWindows() || folder.Names is ["run.csv"],
                    "A kill now would leave a half file.");
                mishap();
            },
            source.Token);
    }

    [Fact]
    public void An_interrupted_run_exits_with_130()
    {
        using var folder = new TempFolder();
        string[] line = ["sis", "simulate", "--until", "9", "--out", folder["run.csv"]];
        App.Run(terminal => terminal, new(canceled: true), line).AssertRefused("Interrupted", 130);
        Assert.Empty(folder.Names);
    }

    [Fact]
    public void A_link_stays_a_link_and_its_file_keeps_its_permissions()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Links and modes are those of Unix.");
            return;
        }

        using var folder = new TempFolder();
        File.SetUnixFileMode(folder.Write("real.csv", "old"), UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(folder["link.csv"], "real.csv");
        App.Line(Simulate, folder["link.csv"]).AssertSucceeded();
        Assert.Equal("real.csv", new FileInfo(folder["link.csv"]).LinkTarget);
        Assert.StartsWith("time,S,I", folder.Read("real.csv"));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(folder["real.csv"]));
    }

    [Fact]
    public void Standard_output_and_pipes_are_written_to_and_not_replaced()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The paths are those of Unix.");
        string expected = App.Line("sis simulate --at 0").Result;
        Assert.True(OutputFile.IsStandardOutput("/dev/stdout"));
        Assert.Equal(expected, App.Line(Simulate, "-").Result);

        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        App.Line(Simulate, $"/dev/fd/{pipe.GetClientHandleAsString()}").AssertSucceeded();
        pipe.ClientSafePipeHandle.Dispose();
        Assert.Equal(expected, new StreamReader(pipe).ReadToEnd());
    }

    [Fact]
    public void A_place_that_cannot_hold_a_file_is_bad_input()
    {
        using var folder = new TempFolder();
        App.Line(Simulate, folder.Path).AssertRefused("is a folder");
        App.Line(Simulate, folder["absent/run.csv"]).AssertRefused("does not exist");
        App.Line(Simulate, "").AssertRefused("blank");
    }

    [Theory]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData(" @x", "' @x")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("say \"hi\",\nthen", "\"say \"\"hi\"\", then\"")]
    public void A_label_in_csv_is_never_a_formula(string label, string field) =>
        Assert.Equal(field, PlainText.CsvField(label));

    [Fact]
    public void A_label_on_the_terminal_is_never_markup()
    {
        string text = App.Run("gonorrhoea", "describe", "--set", "Group=[red]a[/],b\u001b[2J],c").Result;
        Assert.Contains("[red]a[/]", text);
        Assert.DoesNotContain('\u001b', text);
    }
}
