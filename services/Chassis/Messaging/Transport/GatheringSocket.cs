using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;
using RabbitMQ.Client;

namespace Orderflow.Chassis;

/// <summary>
/// A socket that sends many small writes together. Without it, the RabbitMQ client makes a system call for each publish
/// and each acknowledgement, and wakes the broker each time. There is no timer: a send takes whatever was written
/// during the send before it. A write that is never sent cannot go unnoticed, because a frame counts only once the
/// broker has answered it.
/// </summary>
internal sealed class GatheringSocket(AddressFamily family)
    : TcpClientAdapter(new Socket(family, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true })
{
    public override NetworkStream GetStream() => new GatheringStream(Client);

    private sealed class GatheringStream : NetworkStream
    {
        private const int SegmentBytes = 32 * 1024;

        private readonly Pipe _gathered =
            new(new PipeOptions(minimumSegmentSize: SegmentBytes, useSynchronizationContext: false));

        public GatheringStream(Socket socket) : base(socket) => _ = SendGatheredAsync();

        public override async ValueTask WriteAsync(
            ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
            await _gathered.Writer.WriteAsync(buffer, cancellationToken);

        public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        protected override void Dispose(bool disposing)
        {
            _gathered.Reader.CancelPendingRead();
            base.Dispose(disposing);
        }

        private async Task SendGatheredAsync()
        {
            try
            {
                while (await _gathered.Reader.ReadAsync() is { IsCanceled: false, Buffer: var waiting })
                {
                    foreach (var segment in waiting)
                    {
                        await base.WriteAsync(segment);
                    }

                    _gathered.Reader.AdvanceTo(waiting.End);
                }

                await _gathered.Reader.CompleteAsync(new IOException("The connection is closed."));
            }
            catch (Exception error)
            {
                // The next write throws this error. The socket is closed so that the client's reader fails at once.
                await _gathered.Reader.CompleteAsync(error);
                Socket.Dispose();
            }
        }
    }
}
