using static EpiGen.Generator.Emit.SystemNames;

namespace EpiGen.Generator.Emit;

/// <summary>Prints a model's C functions and their header, both from one table so that they cannot differ.</summary>
internal sealed class ExportEmitter(CodeWriter writer, ModelGraph model, string prefix)
{
    const string Api = "global::EpiGen.Native.NativeApi";
    const string Run = "$_run *run";

    // Each forwards to the method of NativeApi that has its name. $ stands for the prefix.
    static readonly (string Name, string[] Parameters, string Summary)[] Exports =
    [
        ("create", ["double tolerance", "$_run **run"],
            "Makes a handle with the model's default values. The tolerance is relative; 0 gives the default."),
        ("destroy", [Run], "Ends a handle."),
        ("get", [Run, "const char *name", "double *value"], "Gets a number as it was last set, or its default."),
        ("set", [Run, "const char *name", "double value"],
            "Sets a parameter or an initial value, such as \"Beta\", \"Alpha[core]\" or \"Period.Mean\".\n"
            + "   Once the run has been advanced or read, follow the setters with $_change or $_restart."),
        ("set_sojourn", [Run, "const char *name", "const char *text"],
            "Sets a waiting time, such as \"gamma(5,2.5)\"."),
        ("set_series", [Run, "const char *name", "const double *times", "const double *values", "int count"],
            "Sets the points of a series. It keeps its kind: steps or straight lines."),
        ("restart", [Run], "Goes back to the start, with the values as set."),
        ("change", [Run], "Takes the rates as set from now on. The state and the ages stay."),
        ("advance_to", [Run, "double time"], "Runs on to a clock time."),
        ("time", [Run, "double *time"], "Reads the clock."),
        ("read", [Run, "const char *name", "double *value"], "Reads one compartment or output, such as \"I[core]\"."),
        ("read_state", [Run, "double *values", "int count"],
            "Reads all compartments and outputs, which are the first columns. count must be $_state_count."),
        ("simulate", [Run, "const double *times", "int rows", "double *values", "int count"],
            "Runs the values as set from their start, and writes a row for each time. The run that is advanced stays.\n"
            + "   A flow's column has the number moved since the row before. count must be rows * $_column_count."),
        ("state_count", [Run, "int *count"], "Counts the compartments and outputs."),
        ("column_count", [Run, "int *count"], "Counts the compartments, outputs and flows."),
        ("column_name", [Run, "int column", "const char **name"],
            "Names a column, from 0. The name stays valid; do not free it."),
    ];

    public void Write() => writer.Spaced("static class NativeExports", () =>
    {
        writer.Line($"static readonly {Api} Api = new(() => new {model.Type.FullName()}());");
        foreach ((string name, string[] parameters, _) in Exports)
        {
            string method = string.Concat(name.Split('_').Select(Capitalized));
            string[] names = [.. parameters.Select(parameter => parameter.Split(' ', '*')[^1])];
            IEnumerable<string> declared = parameters.Zip(names, (c, called) => c.Contains('*') ? "nint " + called : c);
            Export(name, $"int {method}({string.Join(", ", declared)}) => Api.{method}({string.Join(", ", names)});");
        }

        Export("last_error", $"nint LastError() => {Api}.LastError();");
        writer.Spaced("// EpiGen.targets finds this text in the assembly by its first and last lines.");
        writer.Line($"static global::System.ReadOnlySpan<byte> Header => \"\"\"\n{Header()}\n\"\"\"u8;");
    });

    void Export(string name, string method) => writer.Spaced(
        $"[global::System.Runtime.InteropServices.UnmanagedCallersOnly(EntryPoint = \"{prefix}_{name}\")]\n"
        + $"static {method}");

    string Header()
    {
        string upper = prefix.ToUpperInvariant();
        IEnumerable<string> declarations = Exports.Select(function =>
            $"/* {function.Summary} */\nint $_{function.Name}({string.Join(", ", function.Parameters)});");
        IEnumerable<string> settable = model.Members
            .Where(member => member is { IsSettable: true, Kind: not MemberKind.Axis })
            .Select(member => $"     {member.Name}{Subscripts(member)}");
        return $$"""
            /* $.h, written by EpiGen from the model {{model.Type.Name}}. Do not edit it.

               Every function but $_last_error returns a status. Strings are UTF-8. Calls on one handle take turns;
               different handles run in parallel. These values can be set:

            {{string.Join("\n", settable)}}
            */
            #ifndef EPIGEN_{{upper}}_H
            #define EPIGEN_{{upper}}_H

            #ifdef __cplusplus
            extern "C" {
            #endif

            enum { {{upper}}_OK = 0, {{upper}}_FAILED = 1, {{upper}}_BAD_INPUT = 2 };

            typedef struct $_run $_run;

            {{string.Join("\n\n", declarations)}}

            /* Why this thread's last failed call failed. The text is valid until the thread's next failed call. */
            const char *$_last_error(void);

            #ifdef __cplusplus
            }
            #endif

            #endif /* $.h */
            """.Replace("$", prefix);
    }

    static string Subscripts(Member member) =>
        member.Axes.Any() ? $"[{string.Join(",", member.Axes.Select(axis => axis.Name))}]" : "";
}
