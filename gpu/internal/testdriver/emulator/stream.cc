// Driver API: streams and events. Work runs as late as the API allows.
#include "driver.h"

namespace {

// Handles 0 and 1 (CU_STREAM_LEGACY) name the default stream.
std::shared_ptr<Queue> queueOf(Context &context, u64 stream) {
  return stream <= 1 ? context.defaultStream : lookUp(context.streams, stream);
}

Marker endOf(const std::shared_ptr<Queue> &queue) { return {queue, queue->finished + queue->work.size()}; }

bool reached(const Marker &marker) { return !marker.queue || marker.queue->finished >= marker.position; }

void runTo(Context &context, const Marker &marker) {
  while (!reached(marker)) {
    std::function<void()> work = std::move(marker.queue->work.front());
    marker.queue->work.pop_front();
    try {
      work();
    } catch (const Error &error) {
      context.fault = error.status;
      throw;
    }
    marker.queue->finished++;
  }
}

// query answers "not ready" once, so that callers meet both answers.
void query(Context &context, const Marker &marker) {
  bool ready = reached(marker);
  runTo(context, marker);
  require(ready, NotReady);
}

void waitFor(Context &context, Queue &queue, const Marker &marker) {
  if (!reached(marker)) queue.work.push_back([&context, marker] { runTo(context, marker); });
}

}  // namespace

void enqueue(Context &context, u64 stream, std::function<void()> work) {
  std::shared_ptr<Queue> queue = queueOf(context, stream);
  if (queue == context.defaultStream) {
    for (auto &[handle, other] : context.streams)
      if (other->blocking) waitFor(context, *queue, endOf(other));
  } else if (queue->blocking) {
    waitFor(context, *queue, endOf(context.defaultStream));
  }
  queue->work.push_back(std::move(work));
}

void synchronizeStream(Context &context, u64 stream) { runTo(context, endOf(queueOf(context, stream))); }

void synchronize(Context &context) {
  for (auto &[handle, queue] : context.streams) runTo(context, endOf(queue));
  synchronizeStream(context, 0);
}

API(cuStreamCreate, (u64 *stream, unsigned flags), {
  Context &context = current();
  require(flags <= 1, InvalidValue, "unknown flags");
  output(stream) = ++driver.lastHandle;
  (context.streams[*stream] = std::make_shared<Queue>())->blocking = flags == 0;
})

API(cuStreamDestroy_v2, (u64 stream), {
  Context &context = current();
  runTo(context, endOf(lookUp(context.streams, stream)));
  context.streams.erase(stream);
})

API(cuStreamSynchronize, (u64 stream), { synchronizeStream(current(), stream); })
API(cuStreamQuery, (u64 stream), { query(current(), endOf(queueOf(current(), stream))); })

API(cuStreamWaitEvent, (u64 stream, u64 event, unsigned flags), {
  Context &context = current();
  require(flags == 0, InvalidValue, "unknown flags");
  waitFor(context, *queueOf(context, stream), lookUp(context.events, event).marker);
})

API(cuEventCreate, (u64 *event, unsigned flags), {
  Context &context = current();
  require(flags <= 3, InvalidValue, "unknown flags");
  output(event) = ++driver.lastHandle;
  context.events[*event] = {};
})

API(cuEventDestroy_v2, (u64 event), { lookUp(current().events, event), current().events.erase(event); })

API(cuEventRecord, (u64 event, u64 stream), {
  Context &context = current();
  Event &recorded = lookUp(context.events, event);
  enqueue(context, stream, [] {});
  recorded.marker = endOf(queueOf(context, stream));
})

API(cuEventSynchronize, (u64 event), { runTo(current(), lookUp(current().events, event).marker); })
API(cuEventQuery, (u64 event), { query(current(), lookUp(current().events, event).marker); })
