package figure

import (
	"encoding/binary"
	"math"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/types"
)

type liveGlobe struct {
	Longitude  float64      `json:"longitude"`
	Latitude   float64      `json:"latitude"`
	Zoom       float64      `json:"zoom"`
	Geographic bool         `json:"geographic,omitempty"`
	Bare       uint32       `json:"bare"`
	Density    *liveShading `json:"density,omitempty"`
	Clouds     []liveCloud  `json:"clouds,omitempty"`
	Spots      [][3]float64 `json:"spots,omitempty"` // longitude, latitude and radius
}

type liveCloud struct {
	Name    string    `json:"name"`
	Colour  [2]string `json:"colour"`
	Marker  polygon   `json:"marker"`
	Radius  float64   `json:"radius"`
	Opacity float64   `json:"opacity"`
	Bytes   int       `json:"bytes"`  // in each angle
	Angles  []byte    `json:"angles"` // longitude and latitude, as big-endian fractions of a turn
}

func (s *globeScene) live() liveChart {
	chart := charts.NewCustom()
	globe := &liveGlobe{Longitude: s.longitude, Latitude: s.latitude, Zoom: s.zoom, Geographic: s.geographic, Bare: bareSurface}
	zoom := s.zoom
	for _, spot := range s.spots {
		longitude, latitude := angles(spot.at)
		globe.Spots, zoom = append(globe.Spots, [3]float64{longitude, latitude, spot.radius}), max(zoom, 1/spot.radius)
	}
	for _, c := range s.clouds {
		chart.MultiSeries = append(chart.MultiSeries, charts.SingleSeries{Name: c.name, Type: types.ChartCustom, CoordSystem: "none"})
		globe.Clouds = append(globe.Clouds, c.live(zoom))
	}
	if s.density != nil {
		globe.Density = s.density.live(s.density.mesh.pack)
	}
	live := s.newLiveChart("globe", &chart.RectChart)
	live.Globe, live.needs, live.Pale = globe, []string{"shading", "sphere"}, s.density != nil
	return live
}

// live keeps the angles to well within a pixel at that zoom.
func (c cloud) live(zoom float64) liveCloud {
	live := liveCloud{Name: c.name, Colour: c.colour.css(), Bytes: min(6, int(math.Log2(zoom)+21)/8), Angles: []byte{}}
	live.Radius, live.Opacity = c.pen()
	for _, p := range palette[c.colour].marker {
		live.Marker = append(live.Marker, [2]float64{math.Round(100*p[0]) / 100, math.Round(100*p[1]) / 100})
	}
	for _, v := range c.points {
		longitude, latitude := angles(v)
		for _, angle := range []float64{longitude, latitude} {
			turns := int64(math.Round(math.Ldexp(angle/(2*math.Pi), 8*live.Bytes)))
			live.Angles = append(live.Angles, binary.BigEndian.AppendUint64(nil, uint64(turns))[8-live.Bytes:]...)
		}
	}
	return live
}
