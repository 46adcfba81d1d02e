-- The bearing of a hole, and dates of which only the month or the year is known.

ALTER TABLE geodb.borehole
    ADD COLUMN azimuth_deg DOUBLE PRECISION
        CONSTRAINT borehole_azimuth_deg_check CHECK (azimuth_deg BETWEEN 0 AND 360),
    ADD COLUMN start_date_precision TEXT
        CONSTRAINT borehole_start_date_precision_check CHECK (start_date_precision IN ('day', 'month', 'year')),
    ADD COLUMN end_date_precision TEXT
        CONSTRAINT borehole_end_date_precision_check CHECK (end_date_precision IN ('day', 'month', 'year'));
COMMENT ON COLUMN geodb.borehole.azimuth_deg IS 'Bearing of an inclined hole, degrees east of north.';
COMMENT ON COLUMN geodb.borehole.start_date_precision IS 'How much of start_date is known; NULL means the day. A month or year is held as its first day.';
COMMENT ON COLUMN geodb.borehole.end_date_precision IS 'How much of end_date is known; NULL means the day. A month or year is held as its first day.';

ALTER TABLE geodb.borehole_record
    ADD COLUMN azimuth_deg DOUBLE PRECISION
        CONSTRAINT borehole_record_azimuth_deg_check CHECK (azimuth_deg BETWEEN 0 AND 360),
    ADD COLUMN start_date_precision TEXT
        CONSTRAINT borehole_record_start_date_precision_check CHECK (start_date_precision IN ('day', 'month', 'year')),
    ADD COLUMN end_date_precision TEXT
        CONSTRAINT borehole_record_end_date_precision_check CHECK (end_date_precision IN ('day', 'month', 'year'));
COMMENT ON COLUMN geodb.borehole_record.azimuth_deg IS 'Bearing of an inclined hole, degrees east of north.';
COMMENT ON COLUMN geodb.borehole_record.start_date_precision IS 'How much of start_date is known; NULL means the day. A month or year is held as its first day.';
COMMENT ON COLUMN geodb.borehole_record.end_date_precision IS 'How much of end_date is known; NULL means the day. A month or year is held as its first day.';

ALTER TABLE geodb.water_level
    ADD COLUMN measured_on_precision TEXT
        CONSTRAINT water_level_measured_on_precision_check CHECK (measured_on_precision IN ('day', 'month', 'year'));
COMMENT ON COLUMN geodb.water_level.measured_on_precision IS 'How much of measured_on is known; NULL means the day. A month or year is held as its first day.';
