// Package useotel wastes work on the spans of OpenTelemetry.
package useotel

import (
	"context"
	"fmt"

	"go.opentelemetry.io/otel/attribute"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"go.opentelemetry.io/otel/trace"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run samples its span from the level debug on.
func Run(level work.Level, xs []int) {
	sampler, recorder := sdk.NeverSample(), tracetest.NewSpanRecorder()
	if level >= work.Debug {
		sampler = sdk.AlwaysSample()
	}
	provider := sdk.NewTracerProvider(sdk.WithSampler(sampler), sdk.WithSpanProcessor(recorder))
	ctx, span := provider.Tracer("test").Start(context.Background(), "span")
	annotate(ctx, span, xs)
	span.End()
	for _, ended := range recorder.Ended() {
		for _, kv := range ended.Attributes() {
			fmt.Println(kv.Key, kv.Value.AsInterface())
		}
		for _, event := range ended.Events() {
			fmt.Println(event.Name, len(event.Attributes))
		}
	}
}

func annotate(ctx context.Context, span trace.Span, xs []int) {
	span.SetAttributes(attribute.Int("n", len(xs)), attribute.String("all", work.Dump(xs))) // want at any level
	span.AddEvent("event", trace.WithAttributes(attribute.String("all", work.Dump(xs))))    // want at any level
	trace.SpanFromContext(ctx).SetAttributes(attribute.String("current", work.Dump(xs)))    // want at any level
	note(span, "wrapped", work.Dump(xs))                                                    // want at any level
}

func note(span trace.Span, key, value string) { span.SetAttributes(attribute.String(key, value)) }
