<tool id="gls_airr_infer_cohort" name="Infer cohort" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>checks the samples of a study, and finds every subject's alleles</description>
    <macros>
        <import>macros.xml</import>
        <xml name="by_subject" tokens="name,format,file,label">
            <collection name="@NAME@" type="list" label="${tool.name} on ${on_string}: @LABEL@">
                <discover_datasets pattern="(?P&lt;designation&gt;[^/]+)/@FILE@$" format="@FORMAT@" directory="out/subjects" recurse="true" match_relative_path="true"/>
            </collection>
        </xml>
    </macros>
    <expand macro="edam" operation="operation_3196"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_REFERENCE@
        @LINK_MUTATION_PROFILE@
        @LINK_CATALOGUES@
        #def row($cells)
            #set $line = '\t'.join(['"%s"' % str(cell).replace('"', '""') for cell in $cells])
            printf '%s\n' $shlex.quote($line) >>sheet.tsv &&
        #end def
        #if $study.kind == 'table'
            $link('sheet', [$study.table])
        #else
            #silent $paths.setdefault('sheet', ['sheet.tsv'])
            $row(['subject_id', 'sample_id', 'file', 'file_2'])
            #set $shape = str($study.subjects.collection.collection_type)
            #for $number, $subject in enumerate($study.subjects.keys())
                #set $own = $study.subjects[$subject]
                #set $samples = [(key, own[key]) for key in own.keys()] if $shape.startswith('list:list') else [($subject, $own)]
                #for $count, $sample in enumerate($samples)
                    #set $role = 'reads_%d_%d' % ($number, $count)
                    $link($role, [$sample[1]['forward'], $sample[1]['reverse']] if $shape.endswith('paired') else [$sample[1]])
                    $row(([$subject, $sample[0]] + $paths[$role] + [''])[:4])
                #end for
            #end for
        #end if
        (
        infer-cohort $linked('sheet') --out-dir out --threads "\${GALAXY_SLOTS:-1}"
        --cohort-name=$shlex.quote(str($cohort_name or ''))
        $keep_flagged
        @REFERENCE@
        @MUTATION_PROFILE@
        @CATALOGUES@
        @ORGANISM@
        $cluster
        $no_refine
        #if 'rearrangements' not in str($extras).split(',')
            --no-rearrangements
        #end if
        @IMMCANTATION@
        @READ_FILTERS@
        @THRESHOLDS@
        ## One subject's failure must not turn the others' results red.
        || { test -f out/report.html && ls out/subjects/*/genotype.tsv >/dev/null; }
        ) &&
        for page in out/subjects/*/report.html; do
            copy='$report.files_path'/"\${page\#out/}";
            mkdir -p "\${copy%/*}" && cp "\$page" "\$copy" || exit 1;
        done
    ]]></command>
    <inputs>
        <conditional name="study">
            <param name="kind" type="select" label="The study's reads are in">
                <option value="collection" selected="true">A collection with an element for each subject</option>
                <option value="table">One AIRR table with a subject_id column</option>
            </param>
            <when value="collection">
                <param name="subjects" type="data_collection" collection_type="list,list:paired,list:list,list:list:paired" format="@READ_FORMATS@" label="Subjects" help="Each element is a subject's file or pair of files, or a list of those with one for each sample."/>
            </when>
            <when value="table">
                <param name="table" type="data" format="@TABLE_FORMATS@,csv" label="Rearrangements" help="Its sample_id column, if it has one, tells the samples apart."/>
            </when>
        </conditional>
        <expand macro="reference" help=""/>
        <expand macro="cohort_name"/>
        <expand macro="extras">
            <expand macro="cohort_boxes"/>
            <option value="rearrangements">Every read, annotated with its subject's set (AIRR tables); these take more time and disk</option>
        </expand>
        <expand macro="immcantation"/>
        <expand macro="read_filters"/>
        <expand macro="catalogues"/>
        <expand macro="organism"/>
        <expand macro="mutation_profile"/>
        <param argument="--keep-flagged" type="boolean" truevalue="--keep-flagged" falsevalue="" checked="false" label="Use swapped and mixed samples too" help="They are still flagged in the report."/>
        <param argument="--cluster" type="boolean" truevalue="--cluster" falsevalue="" checked="false" label="Also look for alleles far from the reference"/>
        <param argument="--no-refine" type="boolean" truevalue="--no-refine" falsevalue="" checked="false" label="Use only the published method"/>
        <expand macro="thresholds"/>
    </inputs>
    <outputs>
        <collection name="rearrangements" type="list" label="${tool.name} on ${on_string}: rearrangements">
            <discover_datasets pattern="(?P&lt;designation&gt;[^/]+)/rearrangements\.tsv\.gz$" format="tabular.gz" directory="out/subjects" recurse="true" match_relative_path="true"/>
            <filter>extras and 'rearrangements' in extras</filter>
        </collection>
        <expand macro="by_subject" name="haplotypes" format="tabular" file="haplotype\.tsv" label="haplotypes"/>
        <expand macro="by_subject" name="v_alleles" format="fasta" file="v_alleles\.fasta" label="V alleles"/>
        <expand macro="by_subject" name="genotypes" format="tabular" file="genotype\.tsv" label="genotypes"/>
        <expand macro="by_subject" name="subject_reports" format="pdf" file="report\.pdf" label="subjects' reports (PDF)"/>
        <expand macro="cohort_outputs"/>
    </outputs>
    <tests>
        <!-- Subject C has no usable read, and the others are finished all the same. -->
        <test expect_num_outputs="15">
            <conditional name="study">
                <param name="kind" value="collection"/>
                <param name="subjects">
                    <collection type="list:list">
                        <element name="Zoë's $HOME; 1">
                            <collection type="list">
                                <element name="blood" value="subject_a.fasta.gz" ftype="fasta.gz"/>
                            </collection>
                        </element>
                        <element name="B">
                            <collection type="list">
                                <element name="blood" value="subject_b.fasta.gz" ftype="fasta.gz"/>
                            </collection>
                        </element>
                        <element name="C">
                            <collection type="list">
                                <element name="blank" value="not_ig.fasta" ftype="fasta"/>
                            </collection>
                        </element>
                    </collection>
                </param>
            </conditional>
            <param name="extras" value="tables,airr,multiqc,rearrangements"/>
            <output name="alleles">
                <assert_contents>
                    <has_text text="@NOVEL@&#009;IGHV4-34&#009;IGH&#009;V&#009;T&#009;2&#009;2&#009;1&#009;"/>
                </assert_contents>
            </output>
            <output name="samples">
                <assert_contents>
                    <has_text text="Zoë's $HOME; 1&#009;blood&#009;"/>
                    <has_line_matching expression="C\tblank\tunknown\t\tF\t.*no read is usable.*"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="href=&quot;subjects/B/report.html&quot;"/>
                </assert_contents>
                <extra_files type="file" name="subjects/B/report.html">
                    <assert_contents>
                        <has_text text="A234T"/>
                    </assert_contents>
                </extra_files>
            </output>
            <output_collection name="genotypes" type="list" count="2">
                <element name="B">
                    <assert_contents>
                        <has_text text="IGHV5-51*01"/>
                    </assert_contents>
                </element>
            </output_collection>
            <output_collection name="rearrangements" type="list" count="2"/>
        </test>
        <test expect_num_outputs="9">
            <conditional name="study">
                <param name="kind" value="collection"/>
                <param name="subjects">
                    <collection type="list:paired">
                        <element name="A">
                            <collection type="paired">
                                <element name="forward" value="subject_a_R1.fastq.gz" ftype="fastqsanger.gz"/>
                                <element name="reverse" value="subject_a_R2.fastq.gz" ftype="fastqsanger.gz"/>
                            </collection>
                        </element>
                    </collection>
                </param>
            </conditional>
            <param name="extras" value="multiqc"/>
            <assert_command>
                <has_text text="--no-rearrangements"/>
            </assert_command>
            <output_collection name="v_alleles" type="list" count="1">
                <element name="A">
                    <assert_contents>
                        <has_line line="&gt;@NOVEL@"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <conditional name="study">
                <param name="kind" value="table"/>
                <param name="table" value="rearrangements.tsv.gz" ftype="tabular.gz"/>
            </conditional>
            <expand macro="test_error" text="has reads but no subject_id column"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Checks that each sample is from the subject on its label, leaves out those that are swapped or
mixed, infers each subject's germline alleles from the rest, and compares the subjects.

It is one job. To spread a large cohort over a cluster, use the cohort workflow, which runs
**Infer germline** for each subject and then **Summarise cohort**.

**Inputs**

A collection with an element for each subject, named after the subject. An element is a file of
reads, a pair of R1 and R2 files, or a list of either with one for each sample. Labels can be
checked only where a subject has several samples. One AIRR table with a ``subject_id`` column works too.

**Outputs**

@HELP_COHORT@
- Each subject's **report**, **genotype**, **V alleles** and **haplotype**, as collections. A
  subject that failed is missing from them, and the table of subjects says why.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
