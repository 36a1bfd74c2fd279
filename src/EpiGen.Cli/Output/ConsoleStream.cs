using System.Runtime.InteropServices;

namespace EpiGen.Cli.Output;

/// <summary>Passes UTF-8 on to <see cref="Console.Out"/>, and notices when nobody reads it any more.</summary>
internal sealed class ConsoleStream : Stream
{
    const short ErrorOrHangUp = 0x8 | 0x10;

    readonly Decoder decoder = Encoding.UTF8.GetDecoder();

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        // The console swallows a broken pipe, and a long sweep into `head` would run on to its end.
        var output = new PollRequest { Descriptor = 1 };
        if (OperatingSystem.IsLinux() && Poll(ref output, 1, 0) > 0 && (output.Happened & ErrorOrHangUp) != 0)
        {
            throw new ClosedPipeException();
        }

        char[] text = new char[Encoding.UTF8.GetMaxCharCount(count)];
        Console.Out.Write(text, 0, decoder.GetChars(buffer, offset, count, text, 0));
    }

    public override void Flush() => Console.Out.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("libc", EntryPoint = "poll")]
    static extern int Poll(ref PollRequest requests, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}

/// <summary>The reader of standard output has gone, which ends the run quietly.</summary>
internal sealed class ClosedPipeException() : OperationCanceledException("Standard output is closed.");
